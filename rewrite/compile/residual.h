/* The residual clause of one instance of a rule: its remaining atoms over relations, with the known
 * values substituted and the projections pushed down. It is linear in the size of the rule.
 *
 * Example: `?p rdfs:domain ?c . ?x ?p ?y => ?x a ?c`, with ?p = :advisor and ?c = :Person, leaves
 * `Person(?x) <- subjects(:advisor)(?x)`, since nothing else mentions ?y. */
#pragma once

#include "rewrite/compile/relation.h"

/* A rule with values for some of its variables. */
typedef struct {
    const PlanRule *rule;
    const Id *values; /* NO_ID where a variable has none. */
    uint32_t atoms;   /* Those that remain. */
    uint64_t bound;   /* The variables with a value, whose filters have been applied. */
} RuleInstance;

/* The clause's arrays lie in it, and its filters point to the instance's values. */
typedef struct {
    ResidualClause clause;
    ResidualAtom atoms[CLAUSE_MAX_ATOMS];
    GArray *filters; /* Of PlanFilter. The caller makes and frees it. */
} ResidualBuffer;

/* The table that the compiler reads for an atom of the rule. A restricted one is kept only in and
 * for the schema: elsewhere it would hide that two relations include each other. */
uint32_t residual_table(const SplitProgram *split, const PlanRule *rule, const PlanPattern *atom);

/* Fills the buffer with the instance's clause for `head`. */
void residual_build(CompilerState *state, const Relation *head, const RuleInstance *instance,
                    ResidualBuffer *buffer);

/* Whether the clause only says that `head` includes the relation of its one atom. */
bool residual_is_inclusion(const Relation *head, const ResidualClause *clause, RelationRef *ref);
