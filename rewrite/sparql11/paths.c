/* Rewrites property paths step by step: negated property sets, and repetitions.
 *
 * Inside a repetition SPARQL has neither variables nor tables. So one can be lowered only if each
 * step is a choice among the store's own triples, or if all its triples are the schema's. In the
 * first case each step becomes its definition. In the second the path is evaluated on the
 * schema, and its pairs become a VALUES table.
 *
 * Example: under `:mother sp :parent`, the path `:parent+` becomes `(:parent|:mother)+`. */
#include "rewrite/sparql11/paths.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "rewrite/compile/inline.h"
#include "rewrite/sparql11/aliases.h"
#include "rewrite/sparql11/plain_path.h"
#include "rewrite/sparql11/schema_free.h"
#include "rewrite/sparql11/tables.h"
#include "rewrite/sparql11/ucq.h"

typedef struct {
    UnionBuilder *branches;
    PathSources sources;
} Repetition;

static const Test *listed(const Path *step)
{
    return step->test->kind == TEST_NOT ? step->test->tests[0] : step->test;
}

static bool is_listed(const Path *step, const char *term)
{
    const Test *test = listed(step);
    for (size_t i = 0; test->kind == TEST_TERMS && i < test->count; i++)
        if (g_str_equal(test->terms[i], term))
            return true;
    return false;
}

/* The closure's pairs for a predicate as a path of the compiler, or NULL. */
static const Path *definition_path(UnionBuilder *branches, const char *predicate)
{
    SchemaView *view = branches->schema;
    if (!view->split->never_walks)
        return schema_free_path(branches, predicate);
    Id id = schema_view_id(view, predicate), fresh = view->known->any_predicate;
    bool is_new = schema_view_is_new(view, id), inverse = false;
    const Definition *definition = schema_view_property(view, is_new ? fresh : id, &inverse);
    if (!definition || !is_new)
        return !definition ? NULL
               : inverse   ? path_inverse(view->scope->arena, definition->inlined)
                           : definition->inlined;
    return definition->body.n_stored == 1 && !schema_view_check_generic(view, definition, fresh)
               ? path_link(branches->arena, predicate)
               : NULL;
}

/* The same as a plain path. It must not start from a literal, since such triples are hidden. */
static const Path *plain_link(Repetition *repetition, const char *predicate)
{
    UnionBuilder *branches = repetition->branches;
    const Path *path = definition_path(branches, predicate);
    path = path ? plain_path(branches, path) : NULL;
    if (path && path_without_literal_subjects(branches->arena, path) == path) {
        PathSources own = plain_path_sources(branches, path);
        repetition->sources.store |= own.store;
        repetition->sources.schema |= own.schema;
        return path;
    }
    if (branches->schema->split->never_walks)
        branches_refuse(branches,
                        "a repetition cannot take in inferred types, or other triples that need a "
                        "test",
                        "Rewrite to nSPARQL", RHO_REMEDY_TO_NSPARQL);
    else
        branches_refuse(branches, "a repetition cannot look up sub-properties or inferred types",
                        "Give the schema, rewrite to nSPARQL",
                        RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_TO_NSPARQL);
    return path_nothing();
}

/* `!p` takes the stored triples of the other predicates, and the definitions of those. */
static void add_others(Repetition *repetition, const Path *step, GPtrArray *parts)
{
    UnionBuilder *branches = repetition->branches;
    SchemaView *view = branches->schema;
    g_ptr_array_add(parts, (Path *)path_step(branches->arena, AXIS_NEXT, false, step->test));
    if (view->split->tables[TABLE_GRAPH].n_rules)
        plain_link(repetition, schema_view_term(view, view->known->any_predicate));
    repetition->sources.store = true;
    Ids cases = schema_view_cases(view);
    for (size_t i = 0; i < cases.count && branches_ok(branches); i++) {
        const char *term = schema_view_term(view, cases.ids[i]);
        if (term_kind(term) != TERM_IRI || is_listed(step, term))
            continue;
        const Path *path = plain_link(repetition, term);
        if (path->kind != PATH_STEP)
            g_ptr_array_add(parts, (Path *)path);
    }
    const Graph *graph = view->known->graph;
    g_auto(IdSet) stored = {.list.budget = view->context.budget};
    for (size_t i = 0; i < graph->n_layers && !view->known->in_store; i++)
        index_collect_keys(&graph->layers[i]->pso, &stored);
    for (size_t i = 0; i < stored.list.count; i++)
        repetition->sources.schema |= !is_listed(step, schema_view_term(view, stored.list.ids[i]));
}

static const Path *entail_step(const Path *step, void *data)
{
    Repetition *repetition = data;
    Arena *arena = repetition->branches->arena;
    g_autoptr(GPtrArray) parts = g_ptr_array_new();
    if (step->test->kind != TEST_TERMS)
        add_others(repetition, step, parts);
    for (size_t i = 0; step->test->kind == TEST_TERMS && i < step->test->count; i++)
        g_ptr_array_add(parts, (Path *)plain_link(repetition, step->test->terms[i]));
    const Path *path = path_alternative(arena, (const Path **)parts->pdata, parts->len);
    return step->inverse ? path_inverse(arena, path) : path;
}

/* The pairs of a plain path on the schema's graph. */
static void add_schema_pairs(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    SchemaView *view = branches->schema;
    g_auto(IdVec) pairs = {.budget = view->context.budget};
    schema_view_pairs(view, path, schema_view_id(view, s.term), schema_view_id(view, o.term),
                      &pairs);
    branches_add(branches, branches_table(branches, (VarOrTerm[]){s, o}, 2, &pairs), MATCHES_ONCE);
}

/* From each node of the schema to itself. Where a triple pattern binds an end too, a blank node can
 * only be one of the store's, and the store's own path finds that. */
static void add_schema_nodes(UnionBuilder *branches, VarOrTerm s, VarOrTerm o)
{
    const NonBlankVars *non_blank = branches->non_blank;
    NonBlankVars with_subject = {s.var, non_blank};
    if (varset_has(branches->nodes, s.var) || varset_has(branches->nodes, o.var))
        branches->non_blank = &with_subject;
    add_schema_pairs(branches, s, path_identity(), o);
    branches->non_blank = non_blank;
}

/* Stores disagree on whether a path of length zero matches a constant that the graph lacks, so that
 * match is spelled out. */
static void add_store_pairs(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    Arena *arena = branches->arena;
    const char *constant = s.term ? s.term : o.term;
    if (constant && path_is_nullable(path)) {
        if (!s.term || !o.term)
            branches_add(branches, op_value(arena, s.term ? o.var : s.var, constant), MATCHES_ONCE);
        else if (g_str_equal(s.term, o.term))
            branches_add(branches, op_new(arena, OP_JOIN, NULL, 0), MATCHES_ONCE);
        if (path->kind == PATH_STAR)
            path = path_repeat(arena, PATH_PLUS, path->parts[0]);
    }
    branches_add(branches, op_path(arena, s, path, o), MATCHES_ONCE);
}

static void lower_repetition(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    const SchemaView *view = branches->schema;
    Repetition repetition = {branches};
    const Path *plain = path_map_steps(branches->arena, path, entail_step, &repetition);
    PathSources sources = repetition.sources;
    bool is_known =
        view->split->never_walks && !sources.store && !(view->equality && path_is_nullable(path));
    bool on_every_node = !s.term && !o.term && path_is_nullable(path);
    if (!is_known)
        plain = aliases_in_path(branches, plain);
    if (!is_known && sources.schema && (sources.store || view->equality))
        branches_refuse(branches, "a repetition cannot mix the schema's triples with the store's",
                        "Rewrite to nSPARQL", RHO_REMEDY_TO_NSPARQL);
    if (on_every_node &&
        (view->split->node_constants->count || view->split->predicates_become_nodes ||
         view->split->program->plan->generates_terms))
        branches_refuse(branches, "a path of length zero ranges over terms that only the rules add",
                        "Use the rule set rhodf", RHO_REMEDY_USE_RHODF);
    if (!branches_ok(branches))
        return;
    if (!is_known || on_every_node)
        add_store_pairs(branches, s, plain, o);
    if (is_known)
        add_schema_pairs(branches, s, plain, o);
    else if (on_every_node && !view->known->in_store)
        add_schema_nodes(branches, s, o);
}

/* A pattern that may have a literal subject is a search for equations. There a solution that binds
 * neither end says that the store may imply more of them than the query can find. */
static void rewrite_with_schema(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    g_autoptr(GPtrArray) preconditions = g_ptr_array_new();
    branches->preconditions = branches->subject ? NULL : preconditions;
    ucq_rewrite_triple(branches, s, p, o);
    branches->preconditions = NULL;
    for (size_t i = 0; i < preconditions->len; i++)
        branches_add(branches, preconditions->pdata[i], MATCHES_MANY);
}

void lower_triple(UnionBuilder *branches, VarOrTerm s, VarOrTerm p, VarOrTerm o)
{
    if (s.term && term_kind(s.term) == TERM_LITERAL)
        return;
    branches->subject = branches->lowering->finds_equations ? NULL : &s;
    if (branches->schema->split->never_walks)
        rewrite_with_schema(branches, s, p, o);
    else
        schema_free_rewrite_triple(branches, s, p, o);
    branches->subject = NULL;
}

/* `s !(a|b) o` is `s ?p o FILTER(?p NOT IN (a, b))`. */
static void lower_step(UnionBuilder *branches, VarOrTerm s, const Path *step, VarOrTerm o)
{
    Arena *arena = branches->arena;
    const Test *test = listed(step);
    VarOrTerm from = step->inverse ? o : s;
    VarOrTerm to = step->inverse ? s : o;
    if (step->test->kind == TEST_TERMS) {
        for (size_t i = 0; i < test->count; i++)
            lower_triple(branches, from, (VarOrTerm){test->terms[i]}, to);
        return;
    }
    VarOrTerm p = branches_helper(branches, "predicate");
    size_t count = test->kind == TEST_TERMS ? test->count : 0;
    Expr **args = ARENA_NEW(arena, Expr *, count + 1);
    for (size_t i = 0; i <= count; i++)
        args[i] = i ? expr_term(arena, test->terms[i - 1]) : expr_variable(arena, p.var);
    g_autoptr(GPtrArray) ops = g_ptr_array_new();
    UnionBuilder any = branches_nested(branches, ops);
    lower_triple(&any, from, p, to);
    Op *op = branches_unite(&any);
    if (op && count)
        op = op_filter(arena, op, expr_call(arena, FN_NOT_IN, args, count + 1));
    branches_add(branches, op, MATCHES_MANY);
}

void lower_path(UnionBuilder *branches, VarOrTerm s, const Path *path, VarOrTerm o)
{
    if (path->kind == PATH_STEP) {
        lower_step(branches, s, path, o);
    } else if (path->kind == PATH_ALTERNATIVE) {
        for (size_t i = 0; i < path->n_parts; i++)
            lower_path(branches, s, path->parts[i], o);
    } else {
        lower_repetition(branches, s, path, o);
    }
}
