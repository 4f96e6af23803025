/* A rewriter on the graphs of some test data. The default graph is the schema of the named ones. */
#pragma once

#include "engine/path/context.h"
#include "rewrite/rewriter.h"
#include "tests/support/data.h"

typedef struct {
    Arena *arena;
    TestData *data;
    VirtualClosure *closure; /* The default graph's. */
    Rewriter *rewriter;
    MatchContext context;
} Rewriting;

/* Takes `data`. `rules` is the name of a shipped set, or YAML. */
Rewriting *rewriting_new(TestData *data, const char *rules);
void rewriting_free(Rewriting *rewriting);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rewriting, rewriting_free)

/* The closure of a named graph together with the default graph. */
VirtualClosure *rewriting_add_named(Rewriting *rewriting, size_t index);

/* A query of one group of patterns. */
Query *rewriting_parse(Rewriting *rewriting, const char *text);

/* What one pattern becomes on the graph. */
const Op *rewriting_pattern(Rewriting *rewriting, const char *text, const Graph *graph);
