library_sources += files(
  'branches.c', 'hierarchy.c', 'lower.c', 'paths.c', 'shield.c', 'specialise.c', 'tables.c', 'walk.c')
