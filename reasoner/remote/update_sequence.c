#include "reasoner/remote/update_sequence.h"

#include "reasoner/core/graphs_read.h"
#include "reasoner/core/results.h"
#include "reasoner/remote/answer.h"

UpdateWrites update_writes_start(void)
{
    return (UpdateWrites){
        .predicates = g_hash_table_new(g_str_hash, g_str_equal),
        .schema_predicates = g_hash_table_new_full(g_str_hash, g_str_equal, g_free,
                                                   (GDestroyNotify)g_hash_table_unref),
    };
}

void update_writes_clear(UpdateWrites *writes)
{
    g_hash_table_unref(writes->predicates);
    g_hash_table_unref(writes->schema_predicates);
}

static void add_quads(UpdateWrites *writes, QuadTemplate list)
{
    for (size_t i = 0; i < list.count; i++) {
        const char *predicate = list.quads[i].triple.p.term;
        if (predicate)
            g_hash_table_add(writes->predicates, (char *)predicate);
        else
            writes->anything = true;
    }
}

void update_writes_add(UpdateWrites *writes, const UpdateOperation *operation)
{
    writes->anything |= operation->kind <= UPDATE_COPY && operation->kind != UPDATE_CREATE;
    add_quads(writes, operation->deleted);
    add_quads(writes, operation->inserted);
}

/* The query for the sub-properties of the schema predicates, in the graphs that `where` reads. */
static char *sub_property_query(const Regime *regime, const Query *where, const GraphsRead *graphs)
{
    GString *text = g_string_new("SELECT DISTINCT ?p");
    for (size_t i = 0; i < where->n_from; i++)
        g_string_append_printf(text, " FROM %s", where->from[i]);
    for (size_t i = 0; i < where->n_from_named; i++)
        g_string_append_printf(text, " FROM NAMED %s", where->from_named[i]);
    const char *separator = " {";
    for (DatasetPart part = 0; part < N_PARTS; part++) {
        for (VocabRole role = VOCAB_SUBCLASS; graphs->reads[part] && role < N_VOCAB; role++) {
            g_string_append_printf(text, "%s {", separator);
            if (part == PART_NAMED)
                g_string_append_printf(text, " GRAPH %s",
                                       graphs->only_named ? graphs->only_named : "?g");
            g_string_append_printf(text, " { ?p %s+ %s } }", regime->vocabulary[VOCAB_SUBPROPERTY],
                                   regime->vocabulary[role]);
            separator = " UNION";
        }
    }
    return g_string_free(g_string_append(text, " }"), FALSE);
}

static GHashTable *ask_for_terms(const UpdateRequest *request, const char *text, GError **error)
{
    Query *query =
        parse_query(&(Source){"<schema>", text, strlen(text)}, &(ParseOptions){0}, error);
    RhoResults *results = query ? remote_answer(request->remote, query, RHO_DIALECT_SPARQL,
                                                &(RhoQueryOptions){0}, request->task, error)
                                : NULL;
    g_autoptr(GHashTable) terms = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    Rows rows = {0};
    bool read = results != NULL;
    while (read && (read = results_next_batch(results, &rows, error)) && rows.n_rows)
        for (size_t i = 0; i < rows.n_rows; i++)
            g_hash_table_add(terms,
                             g_strdup(dict_text(results->source.terms, rows.columns[0][i]).data));
    results_free(results);
    return read ? g_steal_pointer(&terms) : NULL;
}

static bool refuse(GError **error)
{
    return error_set(error, RHO_ERROR_UNSUPPORTED,
                     "an earlier operation may change the schema that this WHERE is rewritten "
                     "with; send the operations as separate requests");
}

bool update_writes_check(UpdateWrites *writes, const UpdateRequest *request, const Query *where,
                         GError **error)
{
    const Regime *regime = request->remote->reasoner->rules->regime;
    GraphsRead graphs = graphs_read_by(where);
    if (!update_writes_any(writes) || (!graphs.reads[PART_DEFAULT] && !graphs.reads[PART_NAMED]))
        return true;
    if (writes->anything || !regime || regime->rules & ~(unsigned)RULES_RHODF)
        return refuse(error);
    for (VocabRole role = VOCAB_SUBCLASS; role < N_VOCAB; role++)
        if (g_hash_table_contains(writes->predicates, regime->vocabulary[role]))
            return refuse(error);

    g_autofree char *text = sub_property_query(regime, where, &graphs);
    GHashTable *below = g_hash_table_lookup(writes->schema_predicates, text);
    if (!below) {
        if (!(below = ask_for_terms(request, text, error)))
            return false;
        g_hash_table_insert(writes->schema_predicates, g_steal_pointer(&text), below);
    }
    GHashTableIter next;
    g_hash_table_iter_init(&next, below);
    /* Any triple may entail a type, through a domain or a range. */
    for (void *predicate; g_hash_table_iter_next(&next, &predicate, NULL);)
        if (g_hash_table_contains(writes->predicates, predicate) ||
            g_str_equal(predicate, regime->vocabulary[VOCAB_TYPE]))
            return refuse(error);
    return true;
}
