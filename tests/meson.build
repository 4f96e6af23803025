check = dependency('check')
test_environment = {
  'RHOPATH_SOURCE': meson.project_source_root(),
  'RHOPATH_BUILD': meson.project_build_root(),
  'G_SLICE': 'always-malloc',
  'PYTHONPATH': meson.current_source_dir() / 'app' + ':' + meson.project_source_root() / 'scripts',
  'PYTHONDONTWRITEBYTECODE': '1',
}

# A test that needs more than the build's packages, check and Python is also in the suite
# `external`, which scripts/test runs only with --all.
subdir('support')
subdir('scripts')
subdir('stores')

# Under the sanitizers, .ci/run gives these a quarter of their random cases.
long_random = [
  'demand-random', 'lowering', 'named-graphs', 'owl-random', 'random_plans', 'rdfs-random',
  'rules-random',
]

# Each folder lists its programs: `programs = {'name': files(...)}`.
foreach folder : [
  'base', 'rdf', 'store', 'syntax', 'expr', 'path', 'exec', 'results', 'rewrite', 'rules',
  'reasoner', 'app', 'serve', 'w3c', 'fuzz',
]
  programs = {}
  subdir(folder)
  foreach name, sources : programs
    program = executable(folder + '-' + name, sources, dependencies: support_dependency)
    suites = name in long_random ? [folder, 'differential'] : [folder]
    test(name, program, suite: suites, env: test_environment, timeout: 600,
      priority: 'differential' in suites ? 20 : 0) # The longest start first.
  endforeach
endforeach
