library_sources += files(
  'answer.c',
  'closure_results.c',
  'container_axioms.c',
  'containment.c',
  'dataset.c',
  'explain.c',
  'lowering.c',
  'notes.c',
  'prove.c',
  'save.c',
  'standalone.c',
  'suggest.c',
)
