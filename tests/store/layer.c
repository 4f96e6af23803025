/* Layers against a plain sort of the same triples. */
#include "engine/store/dataset_layers.h"
#include "tests/support/main.h"

#include <stdlib.h>

typedef struct {
    size_t count;
    Id subjects, predicates, objects; /* How many to draw from. */
    Id stride;                        /* Between ids. */
} Shape;

static const Shape SHAPES[] = {
    {0, 1, 1, 1, 1},
    {1, 1, 1, 1, 1},
    {1, 1, 1, 1, 4000000000U},
    {20, 4, 3, 4, 1},
    {20, 4, 3, 4, 1000000},
    {500, 3, 5, 200, 1},
    {500, 3, 5, 200, 7777777},
    {5000, 900, 900, 900, 1},
    {5000, 900, 9, 900, 4001},
    {90000, 30000, 20, 50000, 1},
    {90000, 1, 2, 70000, 1},
    {90000, 9, 50000, 3, 2},
    {90000, 40, 4, 40, 1},
    {70000, 30000, 20, 50000, 50000},
    {140000, 90000, 90000, 90000, 3},
    {140000, 100, 60, 100, 2048},
};

static int compare(const void *a, const void *b)
{
    const Triple *x = a;
    const Triple *y = b;
    if (x->s != y->s)
        return x->s < y->s ? -1 : 1;
    if (x->p != y->p)
        return x->p < y->p ? -1 : 1;
    return x->o < y->o ? -1 : x->o > y->o;
}

static Triple *draw(const Shape *shape)
{
    g_autoptr(GRand) random = g_rand_new_with_seed(1);
    Triple *triples = g_new(Triple, shape->count + 1);
    for (size_t i = 0; i < shape->count; i++)
        triples[i] = (Triple){(g_rand_int(random) % shape->subjects + 1) * shape->stride,
                              (g_rand_int(random) % shape->predicates + 1) * shape->stride,
                              (g_rand_int(random) % shape->objects + 1) * shape->stride};
    return triples;
}

/* The triples with their places in this order, sorted and distinct. */
static GArray *expect(const Shape *shape, const char *order)
{
    g_autofree Triple *triples = draw(shape);
    for (size_t i = 0; i < shape->count; i++) {
        Id ids[3];
        for (size_t j = 0; j < 3; j++)
            ids[j] = order[j] == 's' ? triples[i].s : order[j] == 'p' ? triples[i].p : triples[i].o;
        triples[i] = (Triple){ids[0], ids[1], ids[2]};
    }
    qsort(triples, shape->count, sizeof(Triple), compare);
    GArray *distinct = g_array_new(false, false, sizeof(Triple));
    for (size_t i = 0; i < shape->count; i++)
        if (!i || compare(&triples[i - 1], &triples[i]))
            g_array_append_val(distinct, triples[i]);
    return distinct;
}

/* Returns the number of keys in use. */
static size_t check_index(const Index *index, const Shape *shape, const char *order)
{
    g_autoptr(GArray) expected = expect(shape, order);
    ck_assert_uint_eq(index->offsets[0], 0);
    ck_assert_uint_eq(index->offsets[index->n_keys], expected->len);
    size_t wrong = 0;
    size_t used = 0;
    for (uint32_t k = 0; k < index->n_keys; k++) {
        used += index->offsets[k] < index->offsets[k + 1];
        for (uint32_t i = index->offsets[k]; i < index->offsets[k + 1]; i++)
            wrong += compare(&(Triple){index_key(index, k), index->second[i], index->third[i]},
                             &g_array_index(expected, Triple, i)) != 0;
    }
    ck_assert_uint_eq(wrong, 0);
    return used;
}

static void check_distinct_counts(const Layer *layer, const Shape *shape, const char *order)
{
    g_autoptr(GArray) expected = expect(shape, order);
    const Triple *triples = (const Triple *)expected->data;
    size_t wrong = 0;
    for (uint32_t k = 0; k < layer->pso.n_keys; k++) {
        uint32_t distinct = 0;
        for (uint32_t i = layer->pso.offsets[k]; i < layer->pso.offsets[k + 1]; i++)
            distinct += i == layer->pso.offsets[k] || triples[i].p != triples[i - 1].p;
        DistinctCounts ndv = layer->predicate_ndv[k];
        wrong += distinct != (order[1] == 's' ? ndv.subjects : ndv.objects);
    }
    ck_assert_uint_eq(wrong, 0);
}

START_TEST(indexes_are_sorted_and_distinct)
{
    const Shape *shape = &SHAPES[_i];
    g_autoptr(Layer) layer = layer_new(draw(shape), shape->count, NULL, NULL);
    ck_assert_uint_eq(check_index(&layer->spo, shape, "spo"), layer->ndv.subjects);
    ck_assert_uint_eq(check_index(&layer->ops, shape, "ops"), layer->ndv.objects);
    ck_assert_uint_eq(check_index(&layer->pso, shape, "pso"), layer->pso.n_keys);
    ck_assert_uint_eq(layer->n_triples, layer->spo.offsets[layer->spo.n_keys]);
    check_distinct_counts(layer, shape, "pso");
    check_distinct_counts(layer, shape, "pos");
    ck_assert_uint_le(layer_bytes(layer), 256 + 80 * shape->count);
}
END_TEST

START_TEST(memory_counts_until_it_is_released)
{
    const Shape *shape = &SHAPES[7 + _i];
    g_autoptr(Budget) roomy = budget_new(0, 1 << 20);
    for (int i = 0; i < 50; i++) {
        g_autoptr(Layer) layer = layer_new(draw(shape), shape->count, roomy, NULL);
        budget_release(roomy, layer_bytes(layer));
    }
    ck_assert(budget_charge(roomy, 1 << 20));
    ck_assert(!budget_charge(roomy, 1));

    g_autoptr(Budget) tight = budget_new(0, 50000);
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(layer_new(draw(shape), shape->count, tight, &error));
    ck_assert(g_error_matches(error, RHO_ERROR, RHO_ERROR_LIMIT));
}
END_TEST

START_TEST(each_graph_gets_a_layer)
{
    g_autoptr(Quads) quads = quads_new(NULL, NULL, NULL);
    quads_add(quads, 1, 2, 3, NO_ID);
    for (Id round = 0; round < 2; round++)
        for (Id name = 1000; name > 0; name--)
            quads_add(quads, name, 2, 3 + round, name);
    quads_enter_graph(quads, 2000);
    quads_add(quads, 1, 2, 4, NO_ID);
    g_autoptr(DatasetLayers) layers = dataset_layers_from_quads(quads, NULL);
    ck_assert_uint_eq(layers->default_layer->n_triples, 2);
    ck_assert_uint_eq(layers->n_named, 1001);
    for (Id name = 1; name <= 1000; name++) {
        const Layer *layer = layers->named[name - 1];
        ck_assert(layers->names[name - 1] == name && layer->n_triples == 2 &&
                  layer_contains(layer, (Triple){name, 2, 4}));
    }
    ck_assert_uint_eq(layers->named[1000]->n_triples, 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, indexes_are_sorted_and_distinct, 0, G_N_ELEMENTS(SHAPES));
    tcase_add_loop_test(tests, memory_counts_until_it_is_released, 0, 2);
    tcase_add_test(tests, each_graph_gets_a_layer);
}
