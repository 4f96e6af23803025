library_sources += files(
  'chains.c',
  'conditions.c',
  'contain.c',
  'counterexample.c',
  'duties.c',
  'model.c',
  'normal_form.c',
  'paths.c',
  'premise.c',
  'refute.c',
  'words.c',
  'world.c',
)
