library_sources += files(
  'automaton.c', 'cycles.c', 'filter.c', 'link.c', 'listing.c', 'matcher.c', 'membership.c',
  'predicates.c', 'relation.c', 'scope.c', 'search.c', 'set_name.c', 'side.c', 'step.c',
  'triples.c',
)
library_sources += files(
  'walk/ledger.c', 'walk/route.c', 'walk/tuples.c', 'walk/walk.c', 'walk/walker.c',
)
