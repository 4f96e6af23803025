library_sources += files(
  'branches.c', 'hierarchy.c', 'lower.c', 'paths.c', 'specialise.c', 'tables.c', 'walk.c')
