library_sources += files(
  'answer.c',
  'closure_results.c',
  'container_axioms.c',
  'dataset.c',
  'suggest.c',
)
