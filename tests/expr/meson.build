programs = {
  'functions': files('fixture.c', 'functions.c'),
  'batches': files('fixture.c', 'batches.c'),
  'limits': files('fixture.c', 'limits.c'),
  'values': files('values.c'),
}
