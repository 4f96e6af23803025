library_sources += files(
  'expr.c',
  'nfa.c',
  'path.c',
  'path_parts.c',
  'query.c',
  'scope.c',
  'view.c',
)
