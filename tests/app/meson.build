programs = {}

foreach name : ['commands', 'equality', 'failures', 'docs']
  test(name, python, args: files('test_@0@.py'.format(name)), depends: rhopath,
    suite: 'app', env: test_environment, timeout: 600)
endforeach
