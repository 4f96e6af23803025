/* Disjunctive normal form (DNF) of a rule's body: joins are distributed over UNIONs. The number of
 * branches is exponential in the number of UNIONs, and is capped.
 *
 * Negation, OPTIONAL and grouping are not distributed: each becomes one step, with the DNF of its
 * operand inside. A positive EXISTS is a semi-join, and becomes atoms wherever duplicates do not
 * count, so that a rule can recurse through it.
 *
 * Example: `A . { B } UNION { C } MINUS { D }` has the branches `A . B` and `A . C`, each with a
 * step that holds the branch `D`. */
#pragma once

#include "rules/language/branch.h"
#include "rules/language/snippet.h"

typedef struct {
    const Clause *origin;     /* The rule's name, place and query. */
    const YamlNode *node;     /* What the query was parsed from. */
    SlotAllocator *allocator; /* For that query, which has at most CLAUSE_MAX_VARIABLES. */
    GArray *axioms;           /* Gains those that VALUES needs. */
    /* Called on the atoms of each branch, nested ones too, once they are complete. */
    bool (*finish_atoms)(GArray *atoms, const void *data);
    const void *data;
} RuleBody;

/* A branch list. It refuses, with the reason, whatever is not deterministic or reads another graph.
 */
GPtrArray *branches_of(const RuleBody *body, GError **error);
