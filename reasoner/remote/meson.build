library_sources += files(
  'answer.c',
  'client.c',
  'describe.c',
  'endpoint.c',
  'fetch.c',
  'footprint.c',
  'json.c',
  'libcurl.c',
  'relay.c',
  'remote.c',
  'reply.c',
  'schemas.c',
  'selection.c',
  'service.c',
  'split.c',
  'table.c',
  'transfer.c',
  'trust.c',
  'whole.c',
  'xml.c',
)
library_dependencies += [
  dependency('libcurl', version: '>= 7.87').partial_dependency(compile_args: true), # See libcurl.h.
  dependency('yajl'),
  dependency('expat'),
]
