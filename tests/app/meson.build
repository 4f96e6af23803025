programs = {}

faults = shared_module('faults', 'faults.c', name_prefix: '',
  override_options: ['b_sanitize=none', 'b_coverage=false'])

foreach name : ['check', 'commands', 'datatypes', 'direct', 'why', 'equality', 'failures', 'faults', 'notes', 'rule_sets', 'docs', 'signals']
  test(name, python, args: files('test_@0@.py'.format(name)), depends: [tools, faults],
    suite: 'app', env: test_environment, timeout: 600)
endforeach
test('rule_language', python, args: files('test_rule_language.py'), depends: rhopath, suite: 'app',
  env: test_environment, timeout: 600)

test('check-real', python, args: files('test_check_real.py'), depends: rhopath,
  suite: ['app', 'external'], env: test_environment, timeout: 600)

foreach name, suites : {'swrl': ['app'], 'obo': ['app', 'external']}
  test(name, python, args: files('test_@0@.py'.format(name)), depends: rhopath, suite: suites,
    env: test_environment + {'PYTHONPATH': ':'.join(search_path)}, timeout: 600)
endforeach
test('gringo', python, args: files('test_gringo.py'), depends: rhopath, suite: ['app', 'external'],
  env: test_environment, timeout: 600)
