support_sources = files('main.c')
support_sources += files('data.c', 'isomorphic.c', 'manifest.c', 'scratch.c')
support_sources += files('cases.c')
support_sources += files('random_rdf.c', 'random_rules.c', 'random_values.c')
support_sources += files('random_grammar.c', 'random_dialects.c', 'random_owl.c')

support = static_library('support', support_sources, dependencies: [internal_dependency, check])
support_dependency = declare_dependency(
  link_with: support,
  dependencies: [internal_dependency, check])
