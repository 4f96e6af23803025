/* The outcome of a containment test. */
#pragma once

#include <stddef.h>

typedef enum {
    CONTAINED,
    NOT_CONTAINED,
    CONTAINMENT_UNKNOWN,
} ContainmentAnswer;

/* The namespace of the IRIs that a counterexample invents. */
#define COUNTEREXAMPLE_NS "urn:example:"

/* Its strings live in the arena. */
typedef struct {
    ContainmentAnswer answer;
    const char *reason; /* For CONTAINMENT_UNKNOWN. */
    /* The counterexample, for NOT_CONTAINED. */
    size_t n_triples;
    const char **triples; /* A graph, with three terms for each triple. */
    /* A row that only the left query has on it: a term or NULL for each of that query's columns. */
    const char **row;
} Containment;
