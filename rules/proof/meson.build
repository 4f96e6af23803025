library_sources += files(
  'derivation.c',
  'equality_chain.c',
  'format.c',
  'inference.c',
  'proof.c',
)
