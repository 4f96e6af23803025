/* The note that names an OWL axiom which a query depends on and the rules ignore. */
#pragma once

#include "reasoner/core/graphs.h"

/* Keeps what it has found in one default graph. It is safe to use from many threads. */
typedef struct AxiomNotes AxiomNotes;

/* It does no work yet. The result is the arena's. */
AxiomNotes *axiom_notes_new(Arena *arena, const Entailment *entailment, const EntailedGraph *graph);

/* Gives at most one note for a query that runs on `graphs`, and does nothing if nobody listens. */
void axiom_notes_check(AxiomNotes *notes, Query *query, const Graphs *graphs, RhoTask *task);
