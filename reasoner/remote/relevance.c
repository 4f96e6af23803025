#include "reasoner/remote/relevance.h"

#include "engine/algebra/path_parts.h"
#include "engine/algebra/scope.h"
#include "reasoner/remote/needed_triples.h"

typedef struct {
    FetchQuery *fetch_query;
    NeededTriples *needed; /* For each part. */
    GHashTable *parameters;
    DatasetPart part;
} Tracer;

static void trace_op(Tracer tracer, const Op *op, const VarSet *nodes);

static void want_everything(Tracer tracer)
{
    tracer.fetch_query->everything[tracer.part] = true;
}

/* NULL is any term. */
static void trace_triple(Tracer tracer, const char *s, const char *p, const char *o)
{
    NeededTriples *needed = &tracer.needed[tracer.part];
    SchemaView *view = needed->view;
    Triple pattern = {schema_view_id(view, s), schema_view_id(view, p), schema_view_id(view, o)};
    if (tracer.parameters) {
        pattern.s = NO_ID;
        pattern.o = pattern.p == view->split->type ? pattern.o : NO_ID;
        if (p)
            g_hash_table_add(tracer.parameters, g_strdup(p));
        if (pattern.o)
            g_hash_table_add(tracer.parameters, g_strdup(o));
    }
    needed_triples_add(needed, pattern);
}

static void trace_path(Tracer tracer, const Path *path);

static void trace_test(Tracer tracer, const Test *test)
{
    if (test->kind == TEST_PATH)
        trace_path(tracer, test->path);
    if (test->kind == TEST_PATTERN)
        trace_op(tracer, test->pattern, NULL);
    for (size_t i = 0; test->tests && i < test->count; i++)
        trace_test(tracer, test->tests[i]);
}

/* The test that lists every predicate which can pass, or NULL. */
static const Test *enumerating_test(const Test *test)
{
    for (size_t i = 0; test->kind == TEST_ALL && i < test->count; i++)
        if (test->tests[i]->kind == TEST_TERMS)
            return test->tests[i];
    return test->kind == TEST_TERMS ? test : NULL;
}

static void trace_path(Tracer tracer, const Path *path)
{
    for (size_t i = 0; i < path->n_parts; i++)
        trace_path(tracer, path->parts[i]);
    if (path->kind != PATH_STEP)
        return;
    trace_test(tracer, path->test);
    const Test *predicates = path->axis == AXIS_NEXT ? enumerating_test(path->test) : NULL;
    for (size_t i = 0; predicates && i < predicates->count; i++)
        if (term_kind(predicates->terms[i]) == TERM_IRI)
            trace_triple(tracer, NULL, predicates->terms[i], NULL);
    if (!predicates && !path_is_self(path))
        want_everything(tracer);
}

static bool is_node(VarOrTerm slot, const VarSet *nodes)
{
    return !slot.term && nodes && varset_has(nodes, slot.var);
}

/* A nullable path matches every term of the graph, unless a constant or a join anchors one of its
 * ends. */
static void trace_path_pattern(Tracer tracer, const Op *op, const VarSet *nodes)
{
    bool anchored = is_node(op->s, nodes) || is_node(op->o, nodes) ||
                    (!op->over_terms && (op->s.term || op->o.term));
    if (!anchored && path_is_nullable(op->path))
        want_everything(tracer);
    trace_path(tracer, op->path);
}

static void trace_expr(Tracer tracer, const Expr *expr)
{
    if (expr && expr->pattern)
        trace_op(tracer, expr->pattern, NULL);
    for (size_t i = 0; expr && i < expr->n_args; i++)
        trace_expr(tracer, expr->args[i]);
}

/* Whether it has no solutions on a graph that has none of its triples. */
static bool needs_triples(const Op *op)
{
    for (size_t i = 0; op->kind == OP_JOIN && i < op->n_inputs; i++)
        if (op->inputs[i]->kind == OP_TRIPLE)
            return true;
    return op->kind == OP_TRIPLE;
}

static void note_nodes(const Op *join, VarSet *nodes)
{
    for (size_t i = 0; i < join->n_inputs; i++) {
        const Op *op = join->inputs[i];
        if (op->kind == OP_TRIPLE && !op->s.term)
            varset_add(nodes, op->s.var);
        if (op->kind == OP_TRIPLE && !op->o.term)
            varset_add(nodes, op->o.var);
    }
}

/* `nodes` are the subjects and objects of the triple patterns that `op` is joined to, or NULL. */
static void trace_op(Tracer tracer, const Op *op, const VarSet *nodes)
{
    g_auto(VarSet) own_nodes = {0};
    if (op->kind == OP_TRIPLE) {
        trace_triple(tracer, op->s.term, op->p.term, op->o.term);
    } else if (op->kind == OP_PATH) {
        trace_path_pattern(tracer, op, nodes);
    } else if (op->kind == OP_JOIN) {
        note_nodes(op, &own_nodes);
    } else if (op->kind == OP_GRAPH) {
        tracer.part = PART_NAMED;
        const KnownSchema *known = tracer.needed[PART_NAMED].view->known;
        tracer.fetch_query->graph_names |= !known->in_store ||
                                           known->listing->program->plan->axioms->len ||
                                           !needs_triples(op->inputs[0]);
    }
    trace_expr(tracer, op->expr);
    for (size_t i = 0; i < op->n_keys; i++)
        trace_expr(tracer, op->keys[i].expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        trace_expr(tracer, op->aggregates[i].expr);
    for (size_t i = 0; i < op->n_inputs; i++)
        trace_op(tracer, op->inputs[i], &own_nodes);
}

/* DESCRIBE follows blank nodes, which no pattern can name, so it needs all their triples. */
static void trace_query(Tracer tracer, const Query *query)
{
    for (size_t i = 0; i < query->n_from_queries; i++)
        trace_query(tracer, query->from_queries[i]);
    if (query->n_from_queries)
        return;
    trace_op(tracer, query->root, NULL);
    for (size_t i = 0; i < query->n_described; i++)
        trace_triple(tracer, query->described[i].term, NULL, NULL);
    if (query->n_described)
        fetch_query_add_blanks(tracer.fetch_query, PART_DEFAULT);
}

void relevance_select(FetchQuery *fetch_query, const Query *query, SchemaView *const *views,
                      GHashTable *parameters)
{
    NeededTriples needed[N_PARTS];
    for (DatasetPart part = 0; part < N_PARTS; part++)
        if (views[part])
            needed_triples_init(&needed[part], views[part]);
    trace_query((Tracer){fetch_query, needed, parameters}, query);
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        if (!views[part])
            continue;
        if (parameters)
            needed_triples_add(&needed[part], (Triple){.p = views[part]->known->equality});
        needed_triples_select(&needed[part], fetch_query, part);
        needed_triples_clear(&needed[part]);
    }
}
