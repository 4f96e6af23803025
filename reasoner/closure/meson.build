library_sources += files(
  'closure.c', 'commit.c', 'contradictions.c', 'edges.c', 'facts.c', 'filters.c', 'fixpoint.c',
  'gather.c', 'intersect.c', 'join.c', 'keymap.c', 'pairs.c', 'plan.c', 'plan_paths.c',
  'plan_shortcuts.c', 'sieve.c', 'sink.c')
