/* The state of one query on loaded data. */
#pragma once

#include "engine/exec/cursor.h"
#include "reasoner/core/rules.h"
#include "rewrite/rewriter.h"

typedef struct {
    const RhoRules *rules; /* NULL without reasoning. */
    RhoStrategy strategy;
    Query *original;
    Query *pruned;      /* What runs. The matcher rewrites its patterns for each graph. */
    GPtrArray *dropped; /* By rewrite_prune(); NULL without the optimiser. */
    Dataset dataset;
    Cursor *cursor;

    /* Only under rewriting. */
    Rewriter *rewriter;
    VirtualClosure *closure; /* The default graph's. */
    Budget *budget;
} LocalAnswer;
