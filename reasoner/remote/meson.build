library_sources += files(
  'answer.c',
  'capabilities.c',
  'client.c',
  'dataset.c',
  'describe.c',
  'endpoint.c',
  'explain.c',
  'fetch.c',
  'fetch_query.c',
  'json.c',
  'libcurl.c',
  'lifecycle.c',
  'lowering.c',
  'paging.c',
  'pushdown.c',
  'relevance.c',
  'reply.c',
  'schemas.c',
  'service.c',
  'split.c',
  'table.c',
  'transfer.c',
  'xml.c',
)
library_dependencies += [
  dependency('libcurl', version: '>= 7.87').partial_dependency(compile_args: true), # See libcurl.h.
  dependency('expat'),
]
