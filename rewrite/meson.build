library_sources += files(
  'calls.c',
  'describe.c',
  'entail.c',
  'ignored_axioms.c',
  'precompile.c',
  'printable.c',
  'profile.c',
  'prune.c',
  'recognise.c',
  'regime.c',
  'rewriter.c',
  'rule_paths.c',
  'schema.c',
  'schema_match.c',
  'schema_rules.c',
  'standalone.c',
  'virtual_closure.c',
  'witnesses.c',
)
library_sources += custom_target(
  input: files('../rules/sets/owl-rl.yaml'),
  output: 'owl_clauses.c',
  command: [python, files('../scripts/tabulate_rules.py'), '@INPUT@', '@OUTPUT@'])

subdir('compile')
subdir('sparql11')
subdir('containment')
