/* Naive evaluation of clauses over a few terms: the test oracle for the Datalog engine. */
#pragma once

#include "engine/store/graph.h"
#include "rules/language/ruleset.h"

enum {
    NAIVE_MAX_TERMS = 32,
    NAIVE_TABLES = 3, /* The graph, and a helper with two places and one with three. */
};

/* Bit o of bits[table][p][s]. */
typedef struct {
    uint32_t bits[NAIVE_TABLES][NAIVE_MAX_TERMS][NAIVE_MAX_TERMS];
} FactSet;

typedef struct {
    unsigned table;
    Triple triple;
} NaiveFact;

static inline bool factset_has(const FactSet *set, NaiveFact fact)
{
    return set->bits[fact.table][fact.triple.p][fact.triple.s] >> fact.triple.o & 1U;
}

static inline void factset_add(FactSet *set, NaiveFact fact)
{
    set->bits[fact.table][fact.triple.p][fact.triple.s] |= 1U << fact.triple.o;
}

void factset_add_layer(FactSet *set, const Layer *layer);

/* One bit for each subject and object of the graph's table. */
uint32_t factset_nodes(const FactSet *set);

/* `values` may be NULL for an atom with no variables. */
NaiveFact naive_fact(const Atom *atom, const Dict *terms, const Id *values);

/* Adds to `heads` what one application of the clause gives, and returns whether its body matches.
 * A path of length zero joins each of `nodes` to itself. */
bool naive_apply(const Clause *clause, const Dict *terms, const FactSet *facts, uint32_t nodes,
                 FactSet *heads);
