project('rhopath', 'c',
  version: '0.1.0',
  license: 'MIT',
  meson_version: '>= 1.0.0',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=release'])

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-DRHOPATH_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wvla', '-Wformat=2',
    '-Wno-unused-parameter', '-Wno-missing-field-initializers'),
  language: 'c')

glib = dependency('glib-2.0', version: '>= 2.74')
python = find_program('python3')
embed = [python, files('scripts/embed.py')]
private_includes = include_directories('.', 'include')

# Each folder adds its sources, and the libraries that it is the first to need.
library_sources = []
library_dependencies = [glib, dependency('threads'), cc.find_library('m', required: false)]
foreach folder : [
  'engine/base', 'engine/rdf', 'engine/store', 'engine/algebra', 'engine/translate',
  'engine/syntax', 'engine/expr', 'engine/path', 'engine/exec', 'engine/results', 'rules',
  'rewrite', 'reasoner',
]
  subdir(folder)
endforeach

internal = static_library('rhopath-internal', library_sources,
  include_directories: private_includes,
  dependencies: library_dependencies,
  gnu_symbol_visibility: 'hidden',
  pic: true)
internal_dependency = declare_dependency(
  link_with: internal,
  include_directories: private_includes,
  dependencies: library_dependencies)

subdir('include')
subdir('app')
rhopath = executable('rhopath', app_sources,
  dependencies: [internal_dependency, app_dependencies],
  install: true)

install_man('docs/rhopath.1')
install_data('app/cli/rhopath.bash',
  rename: 'rhopath',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
documents = get_option('datadir') / 'doc' / 'rhopath'
install_data('README.md', install_dir: documents)
install_subdir('docs', exclude_files: 'rhopath.1', install_dir: documents)
install_subdir('examples', install_dir: documents)
install_subdir('configs', install_dir: documents)

if get_option('tests')
  subdir('tests')
  subdir('bench')
endif
