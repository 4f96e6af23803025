/* Whether one triple pattern entails another, by Chandra and Merlin's test: the first is frozen
 * into a triple, and the path of the second is run on the graph with that triple.
 *
 * Only the part of the path that reads one triple and the schema is run, so the test is linear in
 * the hierarchy and may miss an entailment. It never claims a false one.
 *
 * Example: with `:advisor rdfs:domain :Person`, `?x :advisor ?y` entails `?x a :Person`. */
#pragma once

#include "engine/algebra/path.h"
#include "engine/store/graph.h"

/* `x given y` entails a triple about x or y. All its fields are ids, so that it is a tuple. */
typedef struct {
    Id given;
    Id given_class; /* The value of y, or NO_ID for any. */
    Id wanted;
    Id wanted_class; /* The wanted object, or NO_ID for the one of x and y that is not the subject.
                      */
    Id about_object; /* Whether the wanted subject is y, which is taken to be no literal. */
} Implication;

/* `path` has the closure's pairs for the wanted predicate. */
bool implication_holds(const Implication *implication, const Path *path, const Graph *graph,
                       const Dict *terms, Budget *budget);
