library_sources += files(
  'answer.c',
  'closure_results.c',
  'container_axioms.c',
  'containment.c',
  'dataset.c',
  'explain.c',
  'prove.c',
  'save.c',
  'suggest.c',
)
