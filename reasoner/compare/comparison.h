/* The inside of a RhoComparison: what was found and measured, for the reports. */
#pragma once

#include "reasoner/compare/census.h"
#include "reasoner/core/reasoner.h"

enum {
    MAX_DIFFERENCES = 20 /* Kept for each query. */
};

/* BAG_REWRITE and BAG_CLOSURE index the arrays below. */
#define N_STRATEGIES 2U

typedef enum {
    ANSWERS_SAME,
    ANSWERS_OPEN, /* The rows differ, as SPARQL allows for this query. */
    ANSWERS_DIFFERENT,
} Agreement;

typedef struct {
    const char *row;
    uint64_t counts[N_STRATEGIES];
} Difference;

typedef struct {
    const char *name;
    Agreement verdict;
    const char *freedom; /* For ANSWERS_OPEN, what leaves the rows open. */
    uint64_t rows[N_STRATEGIES];
    uint64_t inferred_rows; /* Those that only reasoning finds. */
    double first_seconds[N_STRATEGIES], best_seconds[N_STRATEGIES];
    uint64_t n_differences;
    Difference differences[MAX_DIFFERENCES];
} Outcome;

struct RhoComparison {
    Arena *arena;
    const RhoReasoner *reasoner;
    double setup_seconds[N_STRATEGIES]; /* For the schema, and for the closure. */
    uint64_t n_inferred;
    size_t inferred_bytes;
    GArray *outcomes;
};

static inline const Outcome *comparison_outcome(const RhoComparison *comparison, size_t index)
{
    return &g_array_index(comparison->outcomes, Outcome, index);
}

double comparison_mean_seconds(const RhoComparison *comparison, Bag strategy);

/* After how many queries like these the closure has paid for itself; negative for never. */
double comparison_break_even(const RhoComparison *comparison);

/* Counts the census into the outcome, and keeps the first differences. */
void outcome_judge(Outcome *outcome, const Census *census, const Prefixes *prefixes, Arena *arena);
