library_sources += files(
  'branches.c',
  'clause.c',
  'compile.c',
  'reader.c',
  'ruleset.c',
  'snippet.c',
  'yaml_tree.c',
)
