programs = {}

names = ['config', 'limits', 'protocol', 'proxy', 'recipes', 'w3c']
# What the page's tests add happens in the browser, out of a sanitizer's sight.
if get_option('b_sanitize') == 'none'
  names += ['page']
endif

foreach name : names
  test(name, python, args: files('test_@0@.py'.format(name)), depends: rhopath,
    suite: 'serve', env: test_environment, timeout: 600)
endforeach
