#include "reasoner/remote/fetch_equality.h"

#include "reasoner/remote/fetch_query.h"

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
