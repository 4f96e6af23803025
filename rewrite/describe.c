#include "rewrite/describe.h"

#include "engine/algebra/path_parts.h"
#include "engine/syntax/print.h"
#include "rewrite/entail.h"

typedef struct {
    Arena *arena;
    const Query *original;
    const Dict *terms;
    Query *query;
    GPtrArray *used; /* Of Definition, in order. */
    GHashTable *seen;
} Describer;

static bool entail_copy(Definitions *definitions, void *data)
{
    Describer *describer = data;
    describer->query = ARENA_OWN(describer->arena, query_copy(describer->original), query_free);
    Entailer entailer = {.arena = describer->arena,
                         .definitions = definitions,
                         .terms = describer->terms,
                         .purpose = ENTAIL_TO_READ};
    entail_query(&entailer, describer->query);
    return !entailer.failed;
}

/* A definition of one step is shown in place of its name. */
static const Path *show_call(const Path *call, void *data)
{
    Describer *describer = data;
    Definition *definition = definition_called(call);
    if (definition->path && definition->path->kind == PATH_STEP &&
        definition->path->axis == AXIS_NEXT) {
        const Path *step = path_map_calls(describer->arena, definition->path, show_call, describer);
        return call->inverse ? path_inverse(describer->arena, step) : step;
    }
    if (g_hash_table_add(describer->seen, definition))
        g_ptr_array_add(describer->used, definition);
    return call;
}

static const Path *show(Describer *describer, const Path *path)
{
    return path_map_calls(describer->arena, path, show_call, describer);
}

static bool is_link(const Path *path)
{
    return path->kind == PATH_STEP && path->axis == AXIS_NEXT && !path->inverse &&
           path->test->kind == TEST_TERMS && path->test->count == 1;
}

static void show_pattern(Op *op, void *describer);

static void show_constraint(const Test *test, void *describer)
{
    if (test->kind == TEST_PATTERN)
        op_walk(test->pattern, show_pattern, describer);
}

static void show_pattern(Op *op, void *describer)
{
    if (op->view) {
        show(describer, op->view->up);
        for (size_t i = 0; i < op->view->n_derived; i++)
            show(describer, op->view->derived[i].path);
    }
    if (op->kind != OP_PATH)
        return;
    path_walk_tests(op->path, show_constraint, describer);
    op->path = show(describer, op->path);
    if (is_link(op->path) && !op->stateful_path)
        *op = *op_triple(((Describer *)describer)->arena, op->s,
                         (VarOrTerm){op->path->test->terms[0]}, op->o);
}

static const char *keep_text(Arena *arena, char *text)
{
    return ARENA_OWN(arena, text, g_free);
}

RewritingText rewriting_describe(const Query *query, VirtualClosure *closure,
                                 const DemandCalls *calls, Arena *arena, Budget *budget)
{
    g_autoptr(GPtrArray) used = g_ptr_array_new();
    g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
    Describer describer = {.arena = arena,
                           .original = query,
                           .terms = virtual_closure_terms(closure),
                           .used = used,
                           .seen = seen};
    if (!virtual_closure_use(closure, entail_copy, &describer, budget))
        return (RewritingText){0};
    query_walk(describer.query, show_pattern, &describer);

    g_autoptr(GArray) texts = g_array_new(FALSE, FALSE, sizeof(DefinitionText));
    for (size_t i = 0; i < used->len; i++) {
        const Definition *definition = used->pdata[i];
        DefinitionText text = {.name = keep_text(arena, print_path(query, definition->call))};
        if (definition->path) {
            text.path = keep_text(arena, print_path(query, show(&describer, definition->path)));
        } else {
            text.obstacle = definition->obstacle->clause;
            text.has_run = demand_calls_has_run(calls, definition);
        }
        g_array_append_val(texts, text);
    }
    return (RewritingText){keep_text(arena, print_query_for_reading(describer.query)), texts->len,
                           arena_copy(arena, texts->data, texts->len * sizeof(DefinitionText))};
}
