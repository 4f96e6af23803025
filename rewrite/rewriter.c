#include "rewrite/rewriter.h"

#include "engine/path/alias_pattern.h"
#include "rewrite/entail.h"

/* A pattern, and what it became under one Definitions. */
typedef struct {
    const Op *pattern;
    const Definitions *definitions;
    const Op *rewritten;
} PatternMemo;

struct Rewriter {
    Arena *arena;
    Budget *budget;
    PatternRewriter hook;
    GHashTable *closures; /* From a Graph to its VirtualClosure. */
    GHashTable *memos;    /* A set of PatternMemo. */
    DemandCalls *calls;
};

typedef struct {
    Rewriter *rewriter;
    const Dict *terms;
    const Equality *equality; /* Graphs that share their definitions share this too. */
    PatternMemo memo;
} PatternRequest;

static guint memo_hash(const void *key)
{
    const PatternMemo *memo = key;
    return g_direct_hash(memo->pattern) * 31 + g_direct_hash(memo->definitions);
}

static gboolean memo_equal(const void *left, const void *right)
{
    const PatternMemo *a = left, *b = right;
    return a->pattern == b->pattern && a->definitions == b->definitions;
}

static bool entail_request(Definitions *definitions, void *data)
{
    PatternRequest *request = data;
    Rewriter *rewriter = request->rewriter;
    request->memo.definitions = definitions;
    const PatternMemo *known = g_hash_table_lookup(rewriter->memos, &request->memo);
    if (known) {
        request->memo = *known;
        return true;
    }
    Entailer entailer = {.arena = rewriter->arena,
                         .definitions = definitions,
                         .terms = request->terms,
                         .purpose = ENTAIL_TO_RUN};
    const Op *pattern = request->memo.pattern;
    if (request->equality)
        pattern = alias_pattern(rewriter->arena, pattern, request->equality, request->terms);
    Op *op = arena_copy(rewriter->arena, pattern, sizeof(Op));
    entail_pattern(&entailer, op);
    request->memo.rewritten = op;
    if (!entailer.failed)
        g_hash_table_add(rewriter->memos,
                         arena_copy(rewriter->arena, &request->memo, sizeof(PatternMemo)));
    return !entailer.failed;
}

/* Once the budget has failed, any pattern will do. */
static const Op *rewrite(void *data, const Op *pattern, const Graph *graph)
{
    Rewriter *rewriter = data;
    VirtualClosure *closure = g_hash_table_lookup(rewriter->closures, graph);
    if (!closure) /* The empty graph that stands in for an absent one. */
        return pattern;
    PatternRequest request = {.rewriter = rewriter,
                              .terms = virtual_closure_terms(closure),
                              .equality = graph->equality,
                              .memo.pattern = pattern};
    return virtual_closure_use(closure, entail_request, &request, rewriter->budget)
               ? request.memo.rewritten
               : pattern;
}

static size_t follow(void *data, const RelationCall *call, const Graph *graph, IdSet *into)
{
    return demand_calls_follow(((Rewriter *)data)->calls, call, graph, into);
}

Rewriter *rewriter_new(Budget *budget)
{
    Rewriter *rewriter = g_new(Rewriter, 1);
    *rewriter = (Rewriter){
        .arena = arena_new(),
        .budget = budget,
        .hook = {rewrite, follow, rewriter},
        .closures = g_hash_table_new(NULL, NULL),
        .memos = g_hash_table_new(memo_hash, memo_equal),
        .calls = demand_calls_new(budget),
    };
    return rewriter;
}

void rewriter_free(Rewriter *rewriter)
{
    if (!rewriter)
        return;
    demand_calls_free(rewriter->calls);
    g_hash_table_unref(rewriter->memos);
    g_hash_table_unref(rewriter->closures);
    arena_free(rewriter->arena);
    g_free(rewriter);
}

void rewriter_add_graph(Rewriter *rewriter, const Graph *graph, VirtualClosure *closure,
                        bool has_witnesses)
{
    const SplitProgram *split = virtual_closure_rules(closure);
    const FrozenSet *constants = split->head_constants;
    g_hash_table_insert(rewriter->closures, (Graph *)graph, closure);
    rewriter->hook.introduced = split->computes_nodes ? NULL : constants;
    rewriter->hook.constants = constants->ids;
    rewriter->hook.n_constants = has_witnesses ? 0 : constants->count;
}

const PatternRewriter *rewriter_hook(const Rewriter *rewriter)
{
    return &rewriter->hook;
}

const DemandCalls *rewriter_calls(const Rewriter *rewriter)
{
    return rewriter->calls;
}
