library_sources += files(
  'conjunction.c',
  'constraints.c',
  'dialect.c',
  'property_path.c',
  'translate.c',
  'unfold.c',
)
