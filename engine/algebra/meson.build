library_sources += files('expr.c', 'lift.c', 'path.c', 'path_parts.c', 'query.c', 'scope.c')
