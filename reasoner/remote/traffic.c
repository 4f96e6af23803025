#include "reasoner/remote/traffic.h"

#include "engine/base/remedy.h"
#include "engine/syntax/print.h"

void traffic_clear(Traffic *traffic)
{
    g_clear_error(&traffic->failure);
}

bool traffic_fail(Traffic *traffic, GError *failure)
{
    if (traffic->failure)
        g_error_free(failure);
    else
        traffic->failure = failure;
    return false;
}

bool traffic_ok(Traffic *traffic)
{
    if (!traffic->failure && !budget_check(task_budget(traffic->task), &traffic->failure))
        traffic->is_fatal = true;
    return !traffic->failure;
}

static size_t room(const Traffic *traffic)
{
    return traffic->client->endpoint->fetch_limit - traffic->n_fetched;
}

bool traffic_fetch(Traffic *traffic, const Query *query, ReplyTable *table)
{
    if (!traffic_ok(traffic))
        return false;
    const RhoEndpoint *endpoint = traffic->client->endpoint;
    g_autofree char *text = print_query(query, DIALECT_SPARQL, &traffic->failure);
    if (!text || !reply_check_writable(traffic->client, text, &traffic->failure))
        return false;
    FetchOutcome outcome = paging_fetch_all(&(RemoteQuery){traffic->client, query, traffic->task},
                                            text, room(traffic), table, &traffic->failure);
    traffic->is_fatal = outcome == FETCH_FAILED;
    if (outcome == FETCH_TOO_MANY)
        error_with_remedies(&traffic->failure, RHO_ERROR_LIMIT, RHO_REMEDY_LOAD_DUMP,
                            "the parts of the query take more than %zu rows from the store at %s, "
                            "which is the limit\nRaise the endpoint's fetch-limit, narrow the "
                            "query, or load a dump.",
                            endpoint->fetch_limit, endpoint->name);
    if (outcome == FETCH_DONE)
        traffic->n_fetched += table->n_rows;
    return outcome == FETCH_DONE;
}

bool traffic_has_at_most(Traffic *traffic, const Query *query, size_t count)
{
    size_t most = MIN(count, room(traffic) / 2);
    return traffic_ok(traffic) &&
           paging_count_up_to(&(RemoteQuery){traffic->client, query, traffic->task}, most) <= most;
}

bool traffic_use_blank_nodes(Traffic *traffic)
{
    if (traffic->client->endpoint->stable_blanks || ++traffic->n_blank_replies == 1)
        return true;
    return traffic_fail(traffic, g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                                     "blank nodes cannot be matched up between "
                                                     "replies (see the setting blank-labels)"));
}
