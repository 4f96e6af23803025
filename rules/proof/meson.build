library_sources += files(
  'derivation.c',
  'equality_chain.c',
  'expression.c',
  'format.c',
  'inference.c',
  'notation.c',
  'outline.c',
  'owl_syntax.c',
  'proof.c',
  'stored_matches.c',
)
