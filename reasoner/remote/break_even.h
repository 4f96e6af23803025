/* The break-even rule of the ski rental problem: requests for single keys go on until they have
 * cost as much as one for the whole relation would. The size of the relation is tested each time
 * that the cost has doubled. So the total is within a constant factor of the better of the two
 * methods.
 *
 * Example: a chain of 10,000 triples takes one request for each. After 64 of them the cost is past
 * 10,000 rows, and the rest comes in one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum {
    REQUEST_COST = 200, /* A round trip, in rows. */
    FREE_REQUESTS = 8,  /* So few are not worth the request that tests the size. */
};

/* Starts as {0}. */
typedef struct {
    size_t n_requests;
    size_t cost; /* In rows. */
    size_t next_test;
} BreakEven;

/* `n_rows` counts the keys and the rows of the reply. */
static inline void break_even_pay(BreakEven *state, size_t n_rows)
{
    state->n_requests++;
    state->cost += REQUEST_COST + n_rows;
}

/* Whether to test now if the whole relation has at most `cost` rows. */
static inline bool break_even_is_due(BreakEven *state)
{
    if (state->n_requests < FREE_REQUESTS || state->cost < state->next_test)
        return false;
    state->next_test = 2 * state->cost;
    return true;
}
