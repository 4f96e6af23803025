programs = {}

external = ['clients', 'recipes']
# What the page's tests add happens in the browser, out of a sanitizer's sight.
if get_option('b_sanitize') == 'none'
  external += ['page']
endif

foreach name : ['config', 'datasets', 'limits', 'protocol', 'proxy', 'w3c'] + external
  test(name, python, args: files('test_@0@.py'.format(name)), depends: [rhopath, faults],
    suite: name in external ? ['serve', 'external'] : ['serve'],
    env: test_environment, timeout: 600)
endforeach
