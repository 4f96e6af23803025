/* The planner: chooses how a query is answered in front of a store, and says why.
 *
 * It takes the first plan, from a given one on, that the rules and the store's capabilities allow.
 * A plan that fails while it runs may be followed by a later one.
 *
 * Example: on Virtuoso, `?x a :Animal` is pushed down; with an OPTIONAL it is pushed down in part;
 * and `?x :partOf+ :car` is iterated. */
#pragma once

#include "reasoner/remote/fragment.h"

typedef enum {
    PLAN_PUSH_DOWN, /* The store runs one rewritten query (pushdown.h). */
    PLAN_IN_PART,   /* It runs fragments, which are joined here (decompose.h). */
    PLAN_ITERATE,   /* The same, and some patterns are answered in rounds (rounds.h). */
    PLAN_FETCH,     /* The relevant triples are fetched, and the query runs on them (fetch.h). */
} PlanKind;

typedef struct {
    PlanKind kind;
    const char *reason;
    /* To push down: the lowered SELECT or ASK. With fragments: the residual query. */
    Query *query;
    GPtrArray *fragments; /* Or NULL. */
    Traffic *traffic;     /* Or NULL. */
    bool iterates_all;    /* Each pattern is answered in rounds. */
} RemotePlan;

typedef struct {
    const QuerySchemas *schemas;
    const Query *query;
    RhoDialect dialect;
    /* The first plan to consider. With PLAN_ITERATE, the store gets only triple patterns. */
    PlanKind first;
    const char *reason; /* Why that is not PLAN_PUSH_DOWN, or NULL. */
} PlanRequest;

/* What it makes belongs to `arena`. */
bool remote_plan(RemotePlan *plan, const PlanRequest *request, Arena *arena, GError **error);
