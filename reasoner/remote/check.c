#include "reasoner/remote/check.h"

#include "engine/base/remedy.h"
#include "engine/syntax/parse.h"
#include "reasoner/local/check.h"
#include "reasoner/remote/dataset.h"
#include "reasoner/remote/fetch.h"

static const char EVERYTHING[] = "SELECT * { { ?s ?p ?o } UNION { GRAPH ?g { ?s ?p ?o } } }";

RhoCheck *remote_check(Remote *remote, size_t limit, bool proofs, RhoTask *task, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    Source source = {"<check>", EVERYTHING, strlen(EVERYTHING)};
    Query *query = ARENA_OWN(arena, parse_query(&source, &(ParseOptions){0}, error), query_free);
    if (!query ||
        !remote_dataset_apply(query, &(RhoQueryOptions){0}, remote->client, task, arena, error))
        return NULL;
    const RhoEndpoint *endpoint = remote->client->endpoint;
    Fetched fetched = {0};
    g_autoptr(GError) failure = NULL;
    QuerySchemas *schemas =
        ARENA_OWN(arena, ARENA_NEW(arena, QuerySchemas, 1), query_schemas_clear);
    if (query_schemas_open(schemas, remote, query, true, task, &failure) &&
        fetch_for_query(&fetched, schemas, query, arena, &failure))
        return local_check(fetched.reasoner, limit, proofs, task, error);
    if (fetched.n_triples > endpoint->fetch_limit)
        error_with_remedies(error, RHO_ERROR_LIMIT, RHO_REMEDY_LOAD_DUMP,
                            "a check reads all %zu triples of the store at %s, and the limit is "
                            "%zu\nRaise the endpoint's fetch-limit, or load a dump.",
                            fetched.n_triples, endpoint->name, endpoint->fetch_limit);
    else
        g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
}
