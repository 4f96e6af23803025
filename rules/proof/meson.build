library_sources += files(
  'format.c',
  'proof.c',
)
