programs = {
  'functions': files('fixture.c', 'functions.c'),
  'batches': files('fixture.c', 'batches.c'),
  'limits': files('fixture.c', 'limits.c'),
  'scalars': files('fixture.c', 'scalars.c'),
  'values': files('values.c'),
}
