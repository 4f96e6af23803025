library_sources += files(
  'branches.c',
  'clauses.c',
  'lower.c',
  'paths.c',
  'plain_path.c',
  'quirks_jena.c',
  'schema_free.c',
  'tables.c',
  'ucq.c',
  'unfolding.c',
)
