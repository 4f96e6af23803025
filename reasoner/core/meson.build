library_sources += files(
  'data.c',
  'entailed.c',
  'graphs.c',
  'iri_check.c',
  'loader.c',
  'query.c',
  'reasoner.c',
  'results.c',
  'rules.c',
  'serialise.c',
  'task.c',
)
