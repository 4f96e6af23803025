#include "reasoner/remote/service.h"

#include "engine/algebra/scope.h"
#include "engine/base/arena.h"
#include "engine/base/text.h"
#include "reasoner/remote/bind_join.h"
#include "reasoner/remote/key_terms.h"
#include "reasoner/remote/paging.h"

typedef struct {
    bool any;
    char **allowed; /* URLs; or NULL. */
    RhoTask *task;
    Arena *arena;
    GHashTable *joins; /* From an operator's address and an endpoint to their BindJoin. */
    GError *refusal;
} Services;

/* One SERVICE pattern at one endpoint. */
typedef struct {
    BindSource base;
    Client *client;
    RhoTask *task;
    const Op *op;
    const char *base_iri;
    const char *blank_prefix;
    const char **names; /* Of the operator's variables. */
    const Query *body;
} ServiceSource;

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
    if (op->kind != OP_SERVICE || op->source || services->refusal)
        return;
    if (op->name.term)
        check_allowed(services, op->name.term, &services->refusal);
    else if (!services->any && !services->allowed)
        error_set(&services->refusal, RHO_ERROR_UNSUPPORTED,
                  "SERVICE is not enabled: this query may not call other endpoints");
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

static Query *parse_request(const ServiceSource *source, const char *text, GError **error)
{
    return parse_query(&(Source){"<service>", text, strlen(text)},
                       &(ParseOptions){.base = source->base_iri}, error);
}

static void append_membership(GString *out, const char *variable, TermChoices choices)
{
    g_string_append_printf(out, "FILTER(?%s IN (", variable);
    for (size_t i = 0; i < choices.count; i++)
        g_string_append(g_string_append(out, i ? ", " : ""), choices.terms[i]);
    g_string_append(out, ")) ");
}

/* The body stays as it was written, since some stores read hints in it. */
static char *request_text(const ServiceSource *source, const BindKeys *keys, const Dict *terms)
{
    const char *text = source->op->text;
    if (!bind_keys_restrict(keys))
        return g_strdup(text);
    g_autoptr(GPtrArray) texts = g_ptr_array_new();
    GString *out = g_string_new(SERVICE_TEXT_START "{ ");
    g_auto(IdVec) values = {0};
    for (size_t column = 0; column < source->base.width; column++) {
        bind_keys_values(keys, source->base.width, column, &values);
        TermChoices choices =
            key_choices((Ids){values.ids, values.count}, keys->kind, terms, texts);
        if (column == keys->column)
            term_choices_append(out, source->names[column], choices);
        else if (choices.count)
            append_membership(out, source->names[column], choices);
    }
    g_string_append_printf(out, "%s }", text + strlen(SERVICE_TEXT_START));
    return g_string_free(out, FALSE);
}

static FetchOutcome send_request(const ServiceSource *source, const BindKeys *keys,
                                 ReplyTable *table, GError **error)
{
    g_autofree char *text = request_text(source, keys, table->terms);
    g_autoptr(Query) query = parse_request(source, text, error);
    table_reset(table);
    return query ? paging_fetch_all(&(RemoteQuery){source->client, query, source->task}, text,
                                    SIZE_MAX, table, error)
                 : FETCH_FAILED;
}

/* The body is sent without the keys if the endpoint rejects them, as one for SPARQL 1.0 does; and
 * if there are blank nodes whose labels hold in one reply only, so that they all come in one. */
static bool fetch_service(BindSource *base, BindKeys *keys, Dict *terms, IdRows *rows,
                          GError **error)
{
    const ServiceSource *source = (ServiceSource *)base;
    ReplyTable table = {.terms = terms,
                        .width = base->width,
                        .names = source->names,
                        .blank_prefix = source->blank_prefix,
                        .cells = rows->cells};
    g_autoptr(GError) failure = NULL;
    FetchOutcome outcome = send_request(source, keys, &table, &failure);
    if (bind_keys_restrict(keys) &&
        (outcome == FETCH_REJECTED || (outcome == FETCH_DONE && table.n_scoped_blanks))) {
        *keys = (BindKeys){0};
        g_clear_error(&failure);
        outcome = send_request(source, keys, &table, &failure);
    }
    *rows = (IdRows){table.n_rows, table.cells};
    if (failure)
        g_propagate_error(error, g_steal_pointer(&failure));
    return outcome == FETCH_DONE;
}

static bool can_name(BindSource *base, const char *term)
{
    ServiceSource *source = (ServiceSource *)base;
    return key_can_be_named(source->client, term, source->task);
}

static bool has_at_most(BindSource *base, size_t count)
{
    ServiceSource *source = (ServiceSource *)base;
    return paging_count_up_to(&(RemoteQuery){source->client, source->body, source->task}, count) <=
           count;
}

/* A blank node from elsewhere is none of the endpoint's, so it joins with no solution. A body with
 * a subquery gets no keys: two requests may get different rows of one with a LIMIT. */
static const unsigned *key_kinds(const ServiceSource *source, Arena *arena)
{
    unsigned *kinds = ARENA_NEW(arena, unsigned, source->base.width);
    g_auto(VarSet) certain = {0};
    if (!op_contains(source->body->root->inputs[0], OP_PROJECT))
        varset_add_certain(&certain, source->body->root);
    for (size_t i = 0; i < source->base.width; i++)
        for (size_t k = 0; k < certain.count; k++)
            if (g_str_equal(query_variable(source->body, certain.vars[k])->name, source->names[i]))
                kinds[i] = TERM_IRI | TERM_LITERAL;
    return kinds;
}

static BindJoin *open_service(Services *services, const ServiceCall *call, GError **error)
{
    Arena *arena = services->arena;
    const Op *op = call->service;
    const RhoEndpoint *endpoint =
        ARENA_OWN(arena, endpoint_of(services, call->endpoint, error), endpoint_free);
    Client *client = endpoint ? ARENA_OWN(arena, client_new(endpoint, error), client_free) : NULL;
    if (!client)
        return NULL;
    ServiceSource *source = ARENA_NEW(arena, ServiceSource, 1);
    *source = (ServiceSource){.base = {.width = op->n_vars,
                                       .max_values = endpoint->max_values,
                                       .fetch = fetch_service,
                                       .can_name = can_name,
                                       .has_at_most = has_at_most},
                              .client = client,
                              .task = services->task,
                              .op = op,
                              .base_iri = call->query->base,
                              .names = ARENA_NEW(arena, const char *, op->n_vars)};
    source->blank_prefix =
        ARENA_OWN(arena, g_strdup_printf("_:v%ux", g_hash_table_size(services->joins)), g_free);
    for (size_t i = 0; i < op->n_vars; i++)
        source->names[i] = query_variable(call->query, op->vars[i])->name;
    source->body = ARENA_OWN(arena, parse_request(source, op->text, error), query_free);
    if (!source->body)
        return NULL;
    source->base.kinds = key_kinds(source, arena);
    return bind_join_new(arena, &source->base, task_budget(services->task));
}

/* As ServiceFunc. A refusal fails the budget, so that SILENT does not hide it. */
static const IdRows *call_service(void *data, const ServiceCall *call, GError **error)
{
    Services *services = data;
    if (call->service->source)
        return bind_join_extend(call->service->source, call, error);
    Budget *budget = task_budget(services->task);
    GError *refusal = NULL;
    if (!check_allowed(services, call->endpoint, &refusal))
        budget_fail(budget, refusal);
    if (!budget_check(budget, error))
        return NULL;
    g_autofree char *key = g_strdup_printf("%p%s", (const void *)call->service, call->endpoint);
    BindJoin *join = g_hash_table_lookup(services->joins, key);
    if (!join && (join = open_service(services, call, error)))
        g_hash_table_insert(services->joins, g_steal_pointer(&key), join);
    return join ? bind_join_extend(join, call, error) : NULL;
}

static void service_enable(ExecOptions *how, const RhoQueryOptions *options, Arena *arena,
                           RhoTask *task)
{
    Services *services = ARENA_NEW(arena, Services, 1);
    *services = (Services){
        .any = options->any_service,
        .allowed = ARENA_OWN(arena, g_strdupv(options->services), g_strfreev),
        .task = task,
        .arena = arena,
        .joins = ARENA_OWN(arena, g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL),
                           g_hash_table_unref),
    };
    how->service = call_service;
    how->service_data = services;
}

const ServiceHandler HTTP_SERVICES = {service_check, service_enable};
