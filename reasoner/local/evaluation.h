/* The state of one query on loaded data. */
#pragma once

#include "engine/exec/cursor.h"
#include "reasoner/core/rules.h"

typedef struct {
    const RhoRules *rules; /* NULL without reasoning. */
    RhoStrategy strategy;
    Query *original, *rewritten;
    GPtrArray *dropped; /* By rewrite_prune(); NULL without the optimiser. */
    Dataset dataset;
    Cursor *cursor;
} LocalAnswer;
