/* Entailment into paths: replaces each step of a pattern by the definition of its predicate.
 *
 * One pattern becomes one pattern, which matches each triple of the closure once and has no
 * variable that the user did not write. So no solution is gained, lost or doubled above it. The
 * cost is linear in the pattern and in the definitions that it uses.
 *
 * Example: under rhodf, `?x :parent ?y` becomes `?x next::[(next::sp)* / self:::parent] ?y`. */
#pragma once

#include "rewrite/compile/definitions.h"

typedef enum {
    ENTAIL_TO_RUN, /* The patterns in a path's constraints are left for the matcher to ask about. */
    ENTAIL_TO_PRINT, /* The result stands alone, and holds for terms that the graph lacks too. */
    ENTAIL_TO_READ,  /* As that, with definitions called by name. */
} EntailPurpose;

/* Set the first four fields. */
typedef struct {
    Arena *arena;
    Definitions *definitions; /* Acquired. */
    const Dict *terms;        /* Theirs. */
    EntailPurpose purpose;

    bool failed;                 /* The budget did, and the patterns are of no use. */
    const Definition *on_demand; /* One that a pattern needs and that no path expresses, or NULL. */
    const PatternPath *last_used;
    bool has_view;
    const EntailedView *view; /* For variable predicates, once one has needed it. */
} Entailer;

/* Changes an OP_TRIPLE or an OP_PATH so that, on the definitions' graph, it has the solutions that
 * it had on the closure. Other operators stay. Where a path ranges over the terms of the graph,
 * that graph must have its witnesses (witnesses.h). */
void entail_pattern(Entailer *entailer, Op *op);

/* The same for each pattern of a query. */
void entail_query(Entailer *entailer, Query *query);
