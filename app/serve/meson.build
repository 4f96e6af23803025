# The headers only: mhd.c opens the library.
app_dependencies += dependency('libmicrohttpd', version: '>= 0.9.75').partial_dependency(
  compile_args: true, includes: true)

app_sources += files(
  'about.c', 'access.c', 'catalogue.c', 'formats.c', 'gate.c', 'json.c', 'listener.c', 'log.c',
  'media.c', 'mhd.c', 'parameters.c', 'proof.c', 'query.c', 'reply.c', 'request.c', 'routes.c',
  'serve.c', 'server.c', 'settings.c', 'values.c')
app_sources += custom_target(
  input: page_files,
  output: 'assets.c',
  command: [find_program('embed.py'), '@OUTPUT@', '@INPUT@'])

configure_file(
  input: 'rhopath.service.in',
  output: 'rhopath@.service',
  configuration: {
    'bindir': get_option('prefix') / get_option('bindir'),
    'sysconfdir': get_option('prefix') / get_option('sysconfdir'),
  },
  install_dir: 'lib' / 'systemd' / 'system')
install_emptydir(get_option('sysconfdir') / 'rhopath')
