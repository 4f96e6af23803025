/* Finds which graphs of a dataset a query reads. */
#pragma once

#include "engine/algebra/query.h"

typedef enum {
    PART_DEFAULT,
    PART_NAMED,
    N_PARTS,
} DatasetPart;

/* The graphs that a query reads. */
typedef struct {
    const Query *query; /* For its FROM clauses; NULL for none. */
    bool reads[N_PARTS];
    const char *only_named; /* The one named graph that it reads, or NULL. */
} GraphsRead;

GraphsRead graphs_read_by(const Query *query);
