/* The inside of a Matcher, for matcher.c and matcher_rows.c. */
#pragma once

#include "engine/path/alias_expansion.h"
#include "engine/path/semi_join.h"
#include "engine/path/stateful/stateful_matcher.h"
#include "engine/path/triple_scan.h"

enum {
    NOT_A_VARIABLE = -1
};

struct Matcher {
    const Op *pattern;
    const MatchContext *match_context;
    StatefulMatcher *stateful;      /* If not NULL, it does all the work. */
    const char *terms[N_POSITIONS]; /* NULL for a variable, and for a path's predicate. */
    int variables[N_POSITIONS];     /* An index into `vars`, or NOT_A_VARIABLE. */
    size_t n_vars;
    Var vars[N_POSITIONS];
    TriplePosition first_positions[N_POSITIONS]; /* For each variable. */
    bool substituted[N_POSITIONS];               /* For each variable. */
    bool repeats_variable;                       /* Some variable stands in two positions. */

    /* From matcher_ignore_repeats(). */
    bool unwanted[N_POSITIONS]; /* The position's value is projected away. */
    bool distinct_across_rows;  /* A match need not be returned for each row that has it. */

    /* For the graph. */
    PathContext *context;
    const Op *rewritten; /* What stands for `pattern` on this graph. */
    Id constants[N_POSITIONS];
    const Path *path;
    PathEvaluator *evaluator;  /* NULL if `triples` is used. */
    TripleScan *triples;       /* For a variable predicate, or a triple pattern with a view. */
    SemiJoin *semi_join;       /* Against the constant end. */
    SemiJoin *exists_joins[2]; /* Against the terms with a successor, forward and backward. */
    AliasExpansion *aliases;   /* For a triple pattern on a graph with an Equality. */

    /* For the rows. */
    const Id *inputs[N_POSITIONS];
    size_t n_rows;
    size_t next_row;

    /* For the current row, which is the one before `next_row`. */
    MatchBatch pending; /* Found, and not yet returned. */
    bool streaming;     /* More matches may follow `pending`. */
    bool expanding;     /* `aliases` may have more. */
    bool one_is_enough; /* No free position is wanted. */
};

/* The id under which the evaluator or the scan knows a term. */
static inline Id matcher_stored_id(const struct Matcher *matcher, Id term)
{
    return matcher->aliases ? equality_representative(matcher->context->graph->equality, term)
                            : term;
}

static inline ActiveDomain matcher_domain(const struct Matcher *matcher)
{
    if (matcher->rewritten->over_any_term)
        return DOMAIN_ANY;
    return matcher->pattern->over_terms ? DOMAIN_TERMS : DOMAIN_NODES;
}
