library_sources += files(
  'axiom_census.c',
  'calls.c',
  'definitions_pool.c',
  'describe.c',
  'direct_hierarchy.c',
  'entail.c',
  'ignored_axioms.c',
  'known_equality.c',
  'known_schema.c',
  'precompile.c',
  'printable.c',
  'prune.c',
  'recognise.c',
  'rewriter.c',
  'schema_match.c',
  'schema_terms.c',
  'schema_view.c',
  'standalone.c',
  'term_uses.c',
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
