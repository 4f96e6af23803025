/* The inside of a RhoComparison: what was found and measured, for the reports. */
#pragma once

#include "reasoner/compare/row_counts.h"
#include "reasoner/core/reasoner.h"

enum {
    MAX_DIFFERENCES = 20 /* Kept for each query. */
};

/* RUN_REWRITE and RUN_CLOSURE index the arrays below. */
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
    const char *
        nondeterminism; /* For ANSWERS_OPEN, the construct that makes the query nondeterministic. */
    uint64_t rows[N_STRATEGIES];
    uint64_t inferred_rows; /* Those that only reasoning finds. */
    double first_seconds[N_STRATEGIES], best_seconds[N_STRATEGIES];
    uint64_t n_differences;
    Difference differences[MAX_DIFFERENCES];
} Outcome;

struct RhoComparison {
    Arena *arena;
    const RhoReasoner *reasoner;
    double setup_seconds[N_STRATEGIES]; /* To compute the schema, and the closure. */
    uint64_t n_inferred;
    size_t inferred_bytes;
    GArray *outcomes;
};

/* Each is as its rho_ namesake. */
RhoComparison *comparison_new(const RhoData *data, const RhoRules *rules, RhoTask *task,
                              GError **error);
bool comparison_add(RhoComparison *comparison, const char *name, const RhoQuery *query,
                    const RhoQueryOptions *options, RhoTask *task, GError **error);
bool comparison_agrees(const RhoComparison *comparison);

static inline const Outcome *comparison_outcome(const RhoComparison *comparison, size_t index)
{
    return &g_array_index(comparison->outcomes, Outcome, index);
}

double comparison_mean_seconds(const RhoComparison *comparison, RunKind strategy);

/* After how many queries like these the closure has paid for itself; negative for never. */
double comparison_break_even(const RhoComparison *comparison);

/* Totals the row counts into the outcome, and keeps the first differences. */
void outcome_judge(Outcome *outcome, const RowCounts *row_counts, const Prefixes *prefixes,
                   Arena *arena);
