#include "rewrite/standalone.h"

#include "engine/algebra/path_parts.h"
#include "engine/base/remedy.h"
#include "rewrite/entail.h"
#include "rewrite/printable.h"
#include "rewrite/witnesses.h"

typedef struct {
    const Query *original;
    const Dict *terms;
    Query *rewritten;
    const Definition *on_demand;
} StandaloneRequest;

static bool entail_copy(Definitions *definitions, void *data)
{
    StandaloneRequest *request = data;
    Query *query = request->rewritten;
    query->root = op_copy(query->arena, request->original->root);
    query->description = op_copy(query->arena, request->original->description);
    Entailer entailer = {.arena = query->arena,
                         .definitions = definitions,
                         .terms = request->terms,
                         .purpose = ENTAIL_TO_PRINT};
    entail_query(&entailer, query);
    request->on_demand = entailer.on_demand;
    return !entailer.failed;
}

/* Turns `?x p/jump::C C` into `{ SELECT DISTINCT ?x { ?x p ?any } }`, which every dialect has. */
static void remove_final_jump(Op *op, void *data)
{
    Query *query = data;
    const Path *path = op->path;
    if (op->kind != OP_PATH || op->stateful_path || !op->o.term || path->kind != PATH_SEQUENCE ||
        path->n_parts < 2)
        return;
    const Path *last = path->parts[path->n_parts - 1];
    if (last->kind != PATH_STEP || last->axis != AXIS_JUMP || last->test->kind != TEST_TERMS ||
        last->test->count != 1 || !g_str_equal(last->test->terms[0], op->o.term))
        return;
    Op *members = op_copy(query->arena, op);
    members->path = path_sequence(query->arena, path->parts, path->n_parts - 1);
    if (path_is_nullable(members->path))
        return;
    members->o = (VarOrTerm){.var = query_add_variable(query, "any", true)};
    Op *project = op_project(query->arena, members, &op->s.var, op->s.term ? 0 : 1);
    *op = *op_new(query->arena, OP_DISTINCT, &project, 1);
}

static bool entail_to_paths(Query *query, VirtualClosure *closure, Budget *budget, GError **error)
{
    Query original = *query;
    StandaloneRequest request = {&original, virtual_closure_terms(closure), query};
    virtual_closure_use(closure, entail_copy, &request, budget);
    if (!budget_check(budget, error))
        return false;
    if (!request.on_demand) {
        op_walk(query->root, remove_final_jump, query);
        return printable_check(&original, query, closure, error);
    }
    const Clause *clause = request.on_demand->obstacle->clause;
    return error_with_remedies(error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
                               "the query depends on the rule `%s` (%s), which no path expresses "
                               "for this schema\nRun the query instead of printing it.",
                               clause->rule, clause->place);
}

bool rewrite_standalone(Query *query, VirtualClosure *closure, Budget *budget, GError **error)
{
    const Graph *graph = witnessed_graph(closure, query_domain_use(query), budget, error);
    if (!graph)
        return false;
    if (graph != virtual_closure_given(closure))
        return error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_EVALUATE,
            graph == virtual_closure_graph(closure)
                ? "the graph has terms that are the same as each other, and a printed query cannot "
                  "replace them by one\nLeave out the rules of equality, or run the query instead "
                  "of printing it."
                : "a path of the query ranges over all terms, and the closure has some that the "
                  "graph lacks\nRun the query instead of printing it.");
    return entail_to_paths(query, closure, budget, error);
}

typedef struct {
    const Dict *terms;
    const char *const *vocabulary;
    const Id *violation; /* A pattern that a graph within the precondition may match, or NULL. */
} AssumptionCheck;

static bool is_in_vocabulary(const AssumptionCheck *check, Id term)
{
    return term && g_strv_contains(check->vocabulary, dict_text(check->terms, term).data);
}

/* The compiler has found no triple for any pattern that it read. The result holds on each graph
 * that has none either. */
static bool find_violation(Definitions *definitions, void *data)
{
    AssumptionCheck *check = data;
    const TupleTable *patterns = &definitions_reads(definitions)->patterns;
    for (uint32_t i = 0; i < patterns->count && !check->violation; i++) {
        const Id *pattern = tuple_table_get(patterns, i);
        if (!is_in_vocabulary(check, pattern[0]) && !is_in_vocabulary(check, pattern[2]))
            check->violation = pattern;
    }
    return true;
}

static bool entail_with_sources(Query *query, VirtualClosure *closure, Budget *budget,
                                GError **error)
{
    for (size_t i = 0; i < query->n_from_queries; i++)
        if (!entail_with_sources(query->from_queries[i], closure, budget, error))
            return false;
    return entail_to_paths(query, closure, budget, error);
}

bool rewrite_schema_free(Query *query, const SplitProgram *split, const Dict *terms,
                         const char *const *vocabulary, Budget *budget, GError **error)
{
    const Graph *empty = ARENA_OWN(query->arena, graph_new(NULL, NULL), graph_free);
    VirtualClosure *closure =
        ARENA_OWN(query->arena, virtual_closure_new(split, empty, terms, NULL, budget, error),
                  virtual_closure_free);
    if (!closure)
        return false;
    g_autoptr(GError) refusal = NULL;
    entail_with_sources(query, closure, budget, &refusal);
    AssumptionCheck check = {terms, vocabulary};
    virtual_closure_use(closure, find_violation, &check, budget);
    if (check.violation)
        return error_with_remedies(
            error, RHO_ERROR_UNSUPPORTED, RHO_REMEDY_GIVE_SCHEMA | RHO_REMEDY_USE_RHODF,
            "under these rules the query cannot be rewritten without the schema, since its paths "
            "depend on the graph's %s triples: give the schema, or use the rule set rhodf",
            check.violation[1] ? dict_text(terms, check.violation[1]).data : "own");
    if (refusal) {
        g_propagate_error(error, g_steal_pointer(&refusal));
        return false;
    }
    return budget_check(budget, error);
}
