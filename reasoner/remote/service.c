#include "reasoner/remote/service.h"

#include "engine/base/arena.h"
#include "engine/base/text.h"
#include "reasoner/remote/paging.h"

typedef struct {
    bool any;
    char **allowed; /* URLs; or NULL. */
    RhoTask *task;
    size_t n_calls;
    GError *refusal;
} Services;

static char *iri_of(const char *term)
{
    return g_strndup(term + 1, strlen(term) - 2);
}

static bool check_allowed(const Services *services, const char *term, GError **error)
{
    g_autofree char *url = iri_of(term);
    if (services->any ||
        (services->allowed && g_strv_contains((const char *const *)services->allowed, url)))
        return true;
    g_autofree char *shown = text_shorten(term, 200);
    return error_set(error, RHO_ERROR_UNSUPPORTED,
                     "SERVICE is not enabled for %s: it is not among the allowed endpoints", shown);
}

static void check_op(Op *op, void *data)
{
    Services *services = data;
    if (op->kind == OP_SERVICE && op->name.term && !services->refusal)
        check_allowed(services, op->name.term, &services->refusal);
}

static bool service_check(Query *query, const RhoQueryOptions *options, GError **error)
{
    Services services = {options->any_service, options->services};
    query_walk(query, check_op, &services);
    if (services.refusal)
        g_propagate_error(error, services.refusal);
    return !services.refusal;
}

static RhoEndpoint *endpoint_of(const Services *services, const char *term, GError **error)
{
    g_autofree char *url = iri_of(term);
    RhoEndpoint *endpoint = endpoint_new(url, NULL);
    if (!endpoint) {
        g_autofree char *shown = text_shorten(term, 200);
        error_set(error, RHO_ERROR_INPUT, "SERVICE can call only http and https, not %s", shown);
        return NULL;
    }
    g_clear_pointer(&endpoint->credentials, g_free);
    endpoint->follows_redirects = services->any;
    return endpoint;
}

/* As ServiceFunc. A refusal fails the budget, so that SILENT does not hide it. */
static bool call_service(void *data, const Query *query, const Op *service, const char *term,
                         Dict *terms, IdVec *cells, size_t *n_rows, GError **error)
{
    Services *services = data;
    Budget *budget = task_budget(services->task);
    GError *refusal = NULL;
    if (!check_allowed(services, term, &refusal))
        budget_fail(budget, refusal);
    if (!budget_check(budget, error))
        return false;
    g_autoptr(Arena) scratch = arena_new();
    const RhoEndpoint *endpoint =
        ARENA_OWN(scratch, endpoint_of(services, term, error), endpoint_free);
    g_autoptr(Client) client = endpoint ? client_new(endpoint, error) : NULL;
    Source source = {"<service>", service->text, strlen(service->text)};
    ParseOptions options = {.base = query->base};
    g_autoptr(Query) body = client ? parse_query(&source, &options, error) : NULL;
    if (!body)
        return false;

    const char **names = ARENA_NEW(body->arena, const char *, service->n_vars);
    for (size_t i = 0; i < service->n_vars; i++)
        names[i] = query_variable(query, service->vars[i])->name;
    g_autofree char *blank_prefix = g_strdup_printf("_:v%zux", services->n_calls++);
    g_auto(ReplyTable) table = {
        .terms = terms,
        .width = service->n_vars,
        .names = names,
        .blank_prefix = blank_prefix,
        .cells = {.budget = budget},
    };
    if (!paging_fetch_all(&(RemoteQuery){client, body, services->task}, service->text, &table,
                          error))
        return false;
    if (table.cells.count)
        idvec_append(cells, table.cells.ids, table.cells.count);
    *n_rows = table.n_rows;
    return true;
}

static void service_enable(ExecOptions *how, const RhoQueryOptions *options, Arena *arena,
                           RhoTask *task)
{
    if (!options->any_service && !options->services)
        return;
    Services *services = ARENA_NEW(arena, Services, 1);
    *services = (Services){options->any_service,
                           ARENA_OWN(arena, g_strdupv(options->services), g_strfreev), task};
    how->service = call_service;
    how->service_data = services;
}

const ServiceHandler HTTP_SERVICES = {service_check, service_enable};
