# The headers only: mhd.c opens the library.
app_dependencies += dependency('libmicrohttpd', version: '>= 0.9.75').partial_dependency(
  compile_args: true, includes: true)
app_dependencies += dependency('yajl')

app_sources += files(
  'about.c', 'access.c', 'admission.c', 'check.c', 'daemon.c', 'formats.c', 'generations.c',
  'http.c', 'json.c', 'listener.c', 'log.c', 'main_loop.c', 'media.c', 'mhd.c', 'notes.c',
  'overload.c', 'parameters.c', 'proof.c', 'query.c', 'reply.c', 'request.c', 'routes.c',
  'settings.c', 'update.c', 'values.c')
app_sources += custom_target(
  input: page_files,
  output: 'assets.c',
  command: [
    embed, '--header=app/serve/assets.h', '--type=Asset', '--array=assets', '@OUTPUT@', '@INPUT@',
  ])

configure_file(
  input: 'rhopath.service.in',
  output: 'rhopath@.service',
  configuration: {
    'bindir': get_option('prefix') / get_option('bindir'),
    'sysconfdir': get_option('prefix') / get_option('sysconfdir'),
  },
  install_dir: 'lib' / 'systemd' / 'system')
install_emptydir(get_option('sysconfdir') / 'rhopath')
