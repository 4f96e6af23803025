library_sources += files(
  'entail.c',
  'profile.c',
  'prune.c',
  'recognise.c',
  'regime.c',
  'rule_paths.c',
  'schema.c',
  'schema_rules.c',
)
subdir('sparql11')
subdir('containment')
