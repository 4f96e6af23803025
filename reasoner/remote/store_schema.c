#include "reasoner/remote/store_schema.h"

#include "engine/base/arena.h"
#include "rewrite/known_equality.h"

SchemaTriples schema_triples_start(Budget *budget)
{
    return (SchemaTriples){dict_new(NULL), {.budget = budget}, {.budget = budget}};
}

void schema_triples_clear(SchemaTriples *triples)
{
    budget_release(triples->stated.budget, dict_bytes(triples->terms));
    dict_free(triples->terms);
    idvec_clear(&triples->stated);
    idvec_clear(&triples->equations);
}

static void store_schema_clear(StoreSchema *schema)
{
    g_clear_pointer(&schema->probes, g_ptr_array_unref);
    arena_free(schema->arena);
}

void store_schema_unref(StoreSchema *schema)
{
    if (schema)
        g_atomic_rc_box_release_full(schema, (GDestroyNotify)store_schema_clear);
}

static void copy_triples(StoreSchema *schema, const Dict *from, const IdVec *ids, Dict *to,
                         Triple *triples)
{
    for (size_t i = 0; i < ids->count; i += 3) {
        Id copy[3];
        for (size_t k = 0; k < G_N_ELEMENTS(copy); k++)
            copy[k] = dict_intern(to, dict_text(from, ids->ids[i + k]), ids->budget);
        triples[schema->n_fetched++] = (Triple){copy[0], copy[1], copy[2]};
        schema->has_typed_literal |=
            term_split(dict_text(from, ids->ids[i + 2])).datatype.length > 0;
    }
}

static bool merge_terms(StoreSchema *schema, KnownSchema *plain, const SchemaTriples *triples,
                        GError **error)
{
    Budget *budget = triples->stated.budget;
    KnownSchema *merged = known_schema_merge(schema->arena, plain, budget, NULL);
    if (!merged) {
        schema->why_equalities_unknown = "they cannot be part of the schema under these rules";
        return budget_check(budget, error);
    }
    merged->states_equations &= !triples->has_implied_equations;
    schema->known = merged;
    return true;
}

StoreSchema *store_schema_new(const Remote *remote, const RuleSet *rules,
                              const SchemaTriples *triples, bool merges, GError **error)
{
    const RhoReasoner *reasoner = remote->reasoner;
    Budget *budget = triples->stated.budget;
    g_autoptr(StoreSchema) schema = g_atomic_rc_box_new0(StoreSchema);
    Arena *arena = schema->arena = arena_new();
    schema->has_scoped_blanks = triples->has_scoped_blanks && triples->stated.count;
    Dict *terms = ARENA_OWN(arena, dict_new(reasoner->data->store.terms), dict_free);
    Triple *copies = g_new(Triple, (triples->stated.count + triples->equations.count) / 3);
    copy_triples(schema, triples->terms, &triples->stated, terms, copies);
    copy_triples(schema, triples->terms, &triples->equations, terms, copies);
    Layer *layer =
        ARENA_OWN(arena, layer_new(copies, schema->n_fetched, budget, error), layer_free);
    if (!layer)
        return NULL;
    g_autoptr(Graph) given = graph_new(NULL, reasoner->data->store.default_layer);
    const Graph *graph = ARENA_OWN(arena, graph_new(given, layer), graph_free);
    KnownSchema *known =
        known_schema_new(arena, rules, reasoner->rules->vocabulary, graph, terms, budget, error);
    if (!known)
        return NULL;
    known->in_store = !data_n_triples(reasoner->data);
    schema->known = known;
    return !merges || merge_terms(schema, known, triples, error) ? g_steal_pointer(&schema) : NULL;
}
