#include "reasoner/remote/equality_probe.h"

#include "engine/syntax/parse.h"
#include "engine/syntax/print.h"
#include "reasoner/remote/features.h"
#include "reasoner/remote/fetch_query.h"
#include "reasoner/remote/paging.h"
#include "rewrite/known_equality.h"

enum {
    MAX_EQUATIONS = 256 /* Each adds rows to the VALUES of every rewritten pattern. */
};

struct EqualityProbe {
    Query *query;
    char *text;
    Dict *terms;
    TupleTable pairs;
    bool reads_only_equations; /* No rule adds to what the store states. */
};

void equality_probe_free(void *probe)
{
    EqualityProbe *own = probe;
    if (!own)
        return;
    tuple_table_clear(&own->pairs);
    dict_free(own->terms);
    g_free(own->text);
    query_free(own->query);
    g_free(own);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(EqualityProbe, equality_probe_free)

static Query *parse_probe(const GraphsRead *graphs, DatasetPart part, const KnownSchema *known,
                          GError **error)
{
    g_autoptr(GString) text = g_string_new("SELECT DISTINCT ?x ?y");
    fetch_query_append_dataset(text, graphs);
    if (part == PART_NAMED)
        g_string_append_printf(text, " { GRAPH %s", graphs->only_named ? graphs->only_named : "?g");
    g_string_append_printf(text, " { ?x %s ?y }%s", dict_text(known->terms, known->equality).data,
                           part == PART_NAMED ? " }" : "");
    return parse_query(&(Source){"<probe>", text->str, text->len}, &(ParseOptions){0}, error);
}

/* Sets `unknown` if the store cannot be sent the result. */
static bool lower_probe(EqualityProbe *probe, Client *client, const StoreSchema *schema,
                        const char **unknown, RhoTask *task, GError **error)
{
    Query *query = probe->query;
    g_autoptr(Query) original = query_copy(query);
    GraphSchema known = {schema->known, schema->left_in_store};
    Lowering lowering = {.default_schema = known,
                         .named_schema = known,
                         .finds_equations = true,
                         .own_literals = true,
                         .max_values = client->endpoint->max_values};
    const char *reason = "";
    if (rewrite_to_sparql(query, &lowering, task_budget(task), NULL) &&
        !features_check_functions(query, false) &&
        !capabilities_check(client, features_of_lowered(original, query), &reason, task, error))
        return false;
    const Op *body = query->root;
    while (body->n_inputs == 1)
        body = body->inputs[0];
    probe->reads_only_equations =
        body->kind == OP_TRIPLE && body->p.term &&
        dict_find(known.known->terms, span_of(body->p.term)) == known.known->equality;
    query->root = op_new(query->arena, OP_SLICE, &query->root, 1);
    query->root->limit = MAX_EQUATIONS + 1;
    probe->text = reason ? NULL : print_query(query, DIALECT_SPARQL, NULL);
    if (!probe->text)
        *unknown = "no query that it can run finds those that the rules imply";
    return budget_check(task_budget(task), error);
}

static FetchOutcome send_probe(const EqualityProbe *probe, Client *client, ReplyTable *rows,
                               RhoTask *task, GError **error)
{
    g_autoptr(GError) failure = NULL;
    FetchOutcome outcome = paging_fetch_all(&(RemoteQuery){client, probe->query, task}, probe->text,
                                            MAX_EQUATIONS, rows, &failure);
    if (outcome == FETCH_FAILED)
        g_propagate_error(error, g_steal_pointer(&failure));
    return outcome;
}

static bool keep_answer(EqualityProbe *probe, const ReplyTable *rows)
{
    for (size_t i = 0; i < rows->cells.count; i++)
        if (!rows->cells.ids[i] || dict_kind(rows->terms, rows->cells.ids[i]) != TERM_IRI)
            return false;
    for (size_t i = 0; i < rows->n_rows; i++)
        tuple_table_add(&probe->pairs, rows->cells.ids + 2 * i);
    return true;
}

EqualityProbe *equality_probe_new(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  const StoreSchema *schema, const EqualityProbe *last,
                                  const char **unknown, RhoTask *task, GError **error)
{
    g_autoptr(EqualityProbe) probe = g_new0(EqualityProbe, 1);
    tuple_table_init(&probe->pairs, 2, NULL);
    probe->terms = dict_new(NULL);
    probe->query = parse_probe(graphs, part, schema->known, error);
    if (!probe->query || !lower_probe(probe, remote->client, schema, unknown, task, error) ||
        *unknown || (last && g_str_equal(last->text, probe->text)))
        return NULL;
    g_auto(ReplyTable) rows =
        table_for(probe->query, probe->terms, probe->query->arena, task_budget(task));
    FetchOutcome outcome = send_probe(probe, remote->client, &rows, task, error);
    if (outcome == FETCH_TOO_MANY)
        *unknown = "they are too many to list";
    else if (outcome == FETCH_REJECTED)
        *unknown = "it could not answer the query for them";
    else if (outcome == FETCH_DONE && !keep_answer(probe, &rows))
        *unknown = "they may involve a blank node or a literal";
    return outcome == FETCH_DONE && !*unknown ? g_steal_pointer(&probe) : NULL;
}

bool equality_probe_add_new(const EqualityProbe *probe, const KnownSchema *known,
                            SchemaTriples *triples)
{
    IdVec *equations = &triples->equations;
    size_t before = equations->count;
    for (uint32_t i = 0; i < probe->pairs.count; i++) {
        const Id *pair = tuple_table_get(&probe->pairs, i);
        const Span texts[] = {dict_text(probe->terms, pair[0]),
                              dict_text(known->terms, known->equality),
                              dict_text(probe->terms, pair[1])};
        if (known_schema_equates(known, dict_find(known->terms, texts[0]),
                                 dict_find(known->terms, texts[2])))
            continue;
        for (size_t k = 0; k < G_N_ELEMENTS(texts); k++)
            idvec_push(equations, dict_intern(triples->terms, texts[k], equations->budget));
    }
    triples->has_implied_equations |= equations->count > before && !probe->reads_only_equations;
    return equations->count > before;
}

bool equality_probe_repeat(const EqualityProbe *probe, Client *client, bool *is_same, RhoTask *task,
                           GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(Dict) terms = dict_new(probe->terms);
    g_auto(ReplyTable) rows = table_for(probe->query, terms, arena, task_budget(task));
    FetchOutcome outcome = send_probe(probe, client, &rows, task, error);
    *is_same = outcome == FETCH_DONE && rows.n_rows == probe->pairs.count;
    for (size_t i = 0; *is_same && i < rows.n_rows; i++)
        *is_same = tuple_table_find(&probe->pairs, rows.cells.ids + 2 * i) != NO_TUPLE;
    return outcome != FETCH_FAILED;
}
