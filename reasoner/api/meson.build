library_sources += files(
  'containment.c',
  'data.c',
  'prove.c',
  'query.c',
  'reasoner.c',
  'results.c',
  'rewriting.c',
  'rules.c',
  'settings.c',
  'term.c',
)
