/* The rule-to-path compiler: one definition for each class and property of a graph.
 *
 *     split.h       separates each rule's schema atoms from its data atoms, once for a rule set
 *     specialise.h  evaluates the schema atoms, which leaves Datalog over classes and properties
 *     flatten.h     unfolds the hierarchies, and drops recursion that derives nothing
 *     solve.h       turns each SCC into paths, or leaves it to magic sets (on_demand.h)
 *
 * All of it is lazy: only what a pattern reaches is compiled, and the result is kept.
 *
 * Example: under `:partOf a owl:TransitiveProperty ; owl:inverseOf :hasPart`, the pattern
 * `?x :partOf ?y` gets `property(:partOf) = (next:::partOf | next-1:::hasPart)+`. */
#pragma once

#include "engine/algebra/query.h"
#include "rewrite/compile/implication.h"
#include "rewrite/compile/on_demand.h"

/* The closure's RDF triples for one pattern, as a path from subject to object on the graph. */
struct PatternPath {
    const Path *named;           /* With a call for each definition, for people to read. */
    const Path *inlined;         /* For the evaluator. */
    const Definition *on_demand; /* One that `inlined` calls, or NULL. */
    const char *key;             /* See Op.path_key. */
};

typedef struct Definitions Definitions;

/* It does no work yet. `terms` holds the graph's terms and the rules'. All three must outlive the
 * result, and so must the paths that come from it. */
Definitions *definitions_new(const SplitProgram *split, const Graph *graph, const Dict *terms);
void definitions_free(Definitions *definitions);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Definitions, definitions_free)

/* One thread at a time may use the functions below, between these two calls. It waits for others
 * as long as its budget lasts, and returns false if that fails. */
bool definitions_acquire(Definitions *definitions, Budget *budget);
void definitions_release(Definitions *definitions);

/* Each returns NULL or false if the budget fails, and then leaves the definitions as good as they
 * were. */

/* For `?s predicate object`. With an object other than NO_ID, it may lack the other objects. */
const PatternPath *definitions_pattern(Definitions *definitions, Id predicate, Id object);

/* Sets whether the predicate is compiled object by object, as rdf:type is under OWL. */
bool definitions_are_by_object(Definitions *definitions, Id predicate, bool *by_object);

/* From a predicate to those that its triples hold for, blank nodes and literals included. */
const PatternPath *definitions_hierarchy(Definitions *definitions);

const DerivedPredicates *definitions_derived(Definitions *definitions);

/* The definition of a relation, solved, and whether the relation is its inverse. */
const Definition *definitions_relation(Definitions *definitions, RelationKey key, bool *inverse);

/* A program that answers on_demand_goal() for the definition, whether or not it has a path. */
const ProgramVersion *definitions_program(Definitions *definitions, const Definition *definition);

/* Whether the schema shows that the implication holds. The verdict is kept. */
bool definitions_imply(Definitions *definitions, const Implication *implication);

/* The patterns of the graph that all the compiling so far has depended on. */
const ReadSet *definitions_reads(Definitions *definitions);

/* Whether all that has been compiled also holds for the graph with these further layers. Keep
 * `*n_checked`, which starts as 0, for the next call about the same layers. */
bool definitions_hold_with(Definitions *definitions, const Layer *const *layers, size_t n_layers,
                           uint32_t *n_checked);
