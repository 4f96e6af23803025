#include "reasoner/remote/equality.h"

#include "engine/syntax/parse.h"
#include "reasoner/remote/capabilities.h"
#include "reasoner/remote/fetch_query.h"
#include "reasoner/remote/paging.h"

static Query *probe_query(const GraphsRead *graphs, DatasetPart part, const KnownSchema *known,
                          GError **error)
{
    g_autoptr(GString) text = g_string_new("SELECT ?x");
    fetch_query_append_dataset(text, graphs);
    if (part == PART_NAMED)
        g_string_append_printf(text, " { GRAPH %s", graphs->only_named ? graphs->only_named : "?g");
    g_string_append_printf(text, " { ?x %s ?y }%s", dict_text(known->terms, known->equality).data,
                           part == PART_NAMED ? " }" : "");
    return parse_query(&(Source){"<probe>", text->str, text->len}, &(ParseOptions){0}, error);
}

/* Only whether it has a row matters, so it is lowered as an ASK, which needs no DISTINCT. */
static bool lower_probe(Query *probe, const Lowering *lowering, Budget *budget)
{
    probe->form = FORM_ASK;
    bool lowered = rewrite_to_sparql(probe, lowering, budget, NULL);
    probe->form = FORM_SELECT;
    probe->root = op_new(probe->arena, OP_SLICE, &probe->root, 1);
    probe->root->limit = 1;
    return lowered;
}

bool equality_probe(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                    GraphSchema schema, bool *possible, RhoTask *task, GError **error)
{
    *possible = schema.known->equality != NO_ID;
    if (!*possible)
        return true;
    g_autoptr(Query) original = probe_query(graphs, part, schema.known, error);
    if (!original)
        return false;
    g_autoptr(Query) probe = query_copy(original);
    Lowering lowering = {.default_schema = schema,
                         .named_schema = schema,
                         .generalised = true,
                         .own_literals = true,
                         .max_values = remote->client->endpoint->max_values};
    if (!lower_probe(probe, &lowering, task_budget(task)))
        return budget_check(task_budget(task), error);
    const char *distrust = NULL;
    size_t count = 1;
    if (!capabilities_check(remote->client, original, probe, &distrust, task, error) ||
        (!distrust &&
         !paging_count_rows(&(RemoteQuery){remote->client, probe, task}, &count, error)))
        return false;
    *possible = count > 0;
    return true;
}

static bool is_schema_row(const KnownSchema *known, const Dict *terms, const Id *row)
{
    Id predicate = dict_find(known->terms, dict_text(terms, row[1]));
    return predicate == known->listing->type ? dict_kind(terms, row[2]) == TERM_BLANK
                                             : known_schema_covers(known, predicate, NO_ID);
}

/* Blank nodes have other labels in each reply, so those of the schema are found in the rows. */
static bool names_schema_term(const Equality *equality, const Dict *terms, const ReplyTable *rows,
                              const KnownSchema *known, GHashTable *parameters)
{
    for (size_t i = 0; i < equality->aliased->count; i++) {
        Span text = dict_text(terms, equality->aliased->ids[i]);
        if (g_hash_table_contains(parameters, text.data) || dict_find(known->terms, text))
            return true;
    }
    for (size_t i = 0; i < rows->n_rows; i++) {
        const Id *row = rows->cells.ids + i * FETCH_QUERY_WIDTH;
        if (row[0] && row[1] && row[2] &&
            (equality_has(equality, row[0]) || equality_has(equality, row[2])) &&
            is_schema_row(known, terms, row))
            return true;
    }
    return false;
}

bool equality_reaches_schema(const RhoReasoner *fetched, const ReplyTable *rows,
                             const KnownSchema *const *known, GHashTable *parameters, bool *reaches,
                             RhoTask *task, GError **error)
{
    const Graphs *graphs = &fetched->graphs;
    *reaches = false;
    for (size_t i = 0; i <= graphs->n_named && !*reaches; i++) {
        const KnownSchema *schema = known[i ? PART_NAMED : PART_DEFAULT];
        if (!schema)
            continue;
        VirtualClosure *closure = entailed_virtual(graphs_get(graphs, i), task, error);
        if (!closure)
            return false;
        const Equality *equality = virtual_closure_graph(closure)->equality;
        *reaches = equality && names_schema_term(equality, graphs->terms, rows, schema, parameters);
    }
    return true;
}
