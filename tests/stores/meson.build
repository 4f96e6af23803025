yaml_as_json = executable('yaml-as-json', 'yaml_as_json.c', dependencies: internal_dependency)
tools = [
  rhopath,
  executable('random-cases', 'random_cases.c', '../support/random_grammar.c',
    '../support/random_owl.c', '../support/random_rdf.c',
    dependencies: internal_dependency),
  executable('refresh', 'refresh.c', dependencies: internal_dependency),
  yaml_as_json,
]

# The real stores are slow to start, and meet no code of ours that the mock does not.
external = get_option('b_sanitize') == 'none' ? ['virtuoso', 'large', 'oxigraph', 'jena'] : []
external += 'tls' # It needs the openssl program.
search_path = [test_environment['PYTHONPATH'], meson.current_source_dir() / '../serve']
foreach name : ['access', 'check', 'faults', 'modes', 'odd_terms', 'owl', 'plans', 'random', 'updates'] + external
  test(name, python, args: files('test_@0@.py'.format(name)), depends: tools,
    suite: name in external ? ['stores', 'external'] : ['stores'],
    env: test_environment + {'PYTHONPATH': ':'.join(search_path)}, timeout: 600, priority: 10)
endforeach
test('stratified', python, args: files('test_stratified.py'), depends: tools, suite: 'stores',
  env: test_environment + {'PYTHONPATH': ':'.join(search_path)}, timeout: 600)
