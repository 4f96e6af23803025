library_sources += files(
  'branches.c',
  'hierarchy.c',
  'lower.c',
  'paths.c',
  'quirks_jena.c',
  'schema_free.c',
  'tables.c',
  'ucq.c',
)
