programs = {
  'errors': files('errors.c'),
  'prepared': files('prepared.c'),
  'printing': files('fixture.c', 'printing.c'),
  'random-constrained': files('fixture.c', 'small_graph.c', 'random_constrained.c'),
  'random-nested': files('fixture.c', 'small_graph.c', 'random_nested.c'),
  'updates': files('updates.c'),
  'worked': files('fixture.c', 'worked.c'),
}
