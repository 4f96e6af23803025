#include "engine/translate/translate.h"

#include "engine/translate/property_path.h"
#include "engine/translate/unfold.h"

bool translate_query(Query *query, const PathLanguage *target, PatternPrinter *print,
                     GError **error)
{
    g_autoptr(GHashTable) constraints = g_hash_table_new(NULL, NULL);
    Unfolder unfolder = {.query = query,
                         .arena = query->arena,
                         .target = target,
                         .print = print,
                         .constraints = constraints};
    const Op *description = query->description;
    if (description && (description->kind != OP_TRIPLE || description->view))
        unfolder_refuse(&unfolder,
                        "a DESCRIBE of inferred triples, since each store has its own idea "
                        "of a description; write it as a CONSTRUCT");
    query_walk(query, unfold_op, &unfolder);
    if (query->n_from_queries && target->dialect != DIALECT_PSPARQL)
        unfolder_refuse(&unfolder, "a CONSTRUCT query in FROM; psparql can");
    if (!unfolder.error)
        return true;
    g_propagate_error(error, unfolder.error);
    return false;
}

/* Counts the patterns that the query has once its property paths are expanded. */
static void count_patterns(Op *op, void *count)
{
    *(size_t *)count +=
        op->kind == OP_PATH ? property_path_count_patterns(op->path) : op->kind == OP_TRIPLE;
}

static void normalise(Op *op, void *data)
{
    Query *query = data;
    if (op->kind == OP_PATH)
        *op = *property_path_expand(query, "node", op->s, op->path, op->o);
    else if (op->kind == OP_JOIN || op->kind == OP_UNION)
        *op = *op_flattened(query->arena, op->kind, op->inputs, op->n_inputs);
}

bool translate_to_sparql(Query *query, PatternPrinter *print, GError **error)
{
    if (!translate_query(query, &SPARQL_PATHS, print, error))
        return false;
    size_t n_patterns = 0;
    query_walk(query, count_patterns, &n_patterns);
    if (n_patterns > TRANSLATE_MAX_PATTERNS)
        return error_set(error, RHO_ERROR_LIMIT,
                         "in sparql the query passes the limit of %d patterns",
                         TRANSLATE_MAX_PATTERNS);
    query_walk(query, normalise, query);
    return true;
}
