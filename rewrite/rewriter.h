/* Rewriting for one query: gives the matcher each pattern's path on each graph, when it first meets
 * that graph, and passes its calls on. A pattern is entailed once for all the graphs that share
 * their definitions. */
#pragma once

#include "rewrite/calls.h"
#include "rewrite/virtual_closure.h"

/* For one thread. */
typedef struct Rewriter Rewriter;

Rewriter *rewriter_new(Budget *budget);
void rewriter_free(Rewriter *rewriter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Rewriter, rewriter_free)

/* Makes `graph` stand for the closure. It is the closure's own graph, or that with its witnesses,
 * which `has_witnesses` says. */
void rewriter_add_graph(Rewriter *rewriter, const Graph *graph, VirtualClosure *closure,
                        bool has_witnesses);

/* For ExecOptions and MatchContext. The patterns that it is asked about must stay as they are. */
const PatternRewriter *rewriter_hook(const Rewriter *rewriter);

const DemandCalls *rewriter_calls(const Rewriter *rewriter);
