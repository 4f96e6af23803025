shipped_sets = files(
  'sets/rhodf.yaml', 'sets/rdfs.yaml', 'sets/rdfs-plus.yaml', 'sets/owl-rl.yaml',
  'sets/relation-graph.yaml', 'sets/structures.yaml',
)
install_data(shipped_sets, install_dir: get_option('datadir') / 'rhopath' / 'rules')

library_dependencies += dependency('yaml-0.1')
library_sources += custom_target(
  input: shipped_sets,
  output: 'shipped.c',
  command: [
    embed, '--header=rules/language/shipped.h', '--type=ShippedSet', '--array=shipped_sets',
    '--stem', '@OUTPUT@', '@INPUT@',
  ])

subdir('language')
subdir('datalog')
subdir('proof')
