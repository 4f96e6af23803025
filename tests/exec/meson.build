programs = {
  'answers': files('fixture.c', 'answers.c'),
  'constraints': files('fixture.c', 'constraints.c'),
  'equal_terms': files('fixture.c', 'equal_terms.c'),
  'fibo': files('fixture.c', 'fibo.c'),
  'limits': files('fixture.c', 'limits.c'),
  'plans': files('fixture.c', 'plans.c'),
  'random': files('fixture.c', 'naive.c', 'random.c'),
  'service': files('fixture.c', 'service.c'),
  'tuple_table': files('tuple_table.c'),
  'type_errors': files('fixture.c', 'type_errors.c'),
  'values': files('fixture.c', 'naive.c', 'values.c'),
  'varset': files('varset.c'),
}
