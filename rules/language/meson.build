library_sources += files(
  'branch.c',
  'branches.c',
  'clause.c',
  'compile.c',
  'inline_data.c',
  'reader.c',
  'ruleset.c',
  'skolem.c',
  'snippet.c',
  'step_text.c',
  'yaml_tree.c',
)
