/* Matches a few atoms of a clause on a graph by SLD resolution, with no plan and no fixpoint. It is
 * for advice that must cost microseconds; compile/schema.h is the exact evaluator.
 *
 * An atom matches stored triples, helper facts, and what a rule of one atom makes of a stored
 * triple. A goal that recurs is cut, and so is a deep one, so some matches are missed. Filters are
 * skipped. The cost is one index probe for each goal.
 *
 * Example: under rdfs-plus, `?c rdfs:subClassOf :Pet` matches `:Cat rdfs:subClassOf :Pet`, and also
 * `:Pet owl:equivalentClass :Companion`. */
#pragma once

#include "engine/store/graph.h"
#include "rules/datalog/plan.h"

/* The id of a term that the dictionary lacks. */
#define ABSENT_TERM (UINT32_MAX - 1)

/* A clause over ids. A helper has the same table throughout one IdClauses. */
typedef struct {
    const Clause *source;
    PlanPattern head;
    const PlanPattern *atoms; /* That of a path has the predicate ABSENT_TERM. */
} IdClause;

typedef struct {
    size_t count;
    const IdClause *items;
} IdClauses;

/* Leaves out the clauses that have no head, and those that read an OWL term which `terms` lacks.
 * `type` takes the place of rdf:type, unless it is NO_ID. The result is the arena's. */
IdClauses id_clauses_new(Arena *arena, const Clause *clauses, size_t count, const Dict *terms,
                         Id type);

/* Binds the pattern's variables to the places of `triple` that are not NO_ID. */
bool pattern_unify(const PlanPattern *pattern, Triple triple, Id *values);

typedef struct {
    const Graph *graph;
    const IdClauses *clauses;
    size_t *steps; /* Counted down for each goal and match. At 0 there are no more matches. */
} MatchSource;

/* Returns whether to go on. */
typedef bool (*SchemaVisitor)(const Id *values, void *data);

/* Visits the extensions of `values` that match the atoms with a bit in `atoms`. */
void schema_match(const MatchSource *source, const IdClause *clause, uint32_t atoms,
                  const Id *values, SchemaVisitor visit, void *data);
