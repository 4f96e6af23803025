programs = {}
programs += {'rdf-syntax': files('rdf_syntax.c')}

# Reads our XML and JSON back with parsers that are not ours. raptor2's package brings libxml2's.
w3c_sparql = executable('w3c-sparql',
  files('answer.c', 'answer_formats.c', 'evaluation.c', 'sparql.c'),
  dependencies: [support_dependency, dependency('libxml-2.0'), dependency('yajl')])
test('sparql', w3c_sparql, suite: 'w3c', env: test_environment, timeout: 600)
programs += {'rdf-mt': files('rdf_mt.c')}

test('owl2rl', executable('w3c-owl2rl', 'owl2rl.c', dependencies: support_dependency),
  suite: ['w3c', 'external'], env: test_environment, timeout: 600)
