#include "tests/support/data.h"

#include "engine/rdf/vocab.h"
#include "tests/support/isomorphic.h"
#include "tests/support/main.h"

/* On one line, so that line numbers stay right. */
static const char PROLOGUE[] =
    "PREFIX : <" TEST_NS "> PREFIX ex: <" TEST_NS "> PREFIX rdf: <" RDF_NS
    "> PREFIX rdfs: <" RDFS_NS "> PREFIX owl: <" OWL_NS "> PREFIX xsd: <" XSD_NS "> ";

Quads *test_data_start(void)
{
    return quads_new(dict_new(NULL), prefixes_new(), NULL);
}

TestData *test_data_finish(Quads *quads)
{
    g_autoptr(GError) error = NULL;
    TestData *data = g_new(TestData, 1);
    *data = (TestData){quads->terms, quads->prefixes, dataset_layers_from_quads(quads, &error)};
    quads_free(quads);
    ASSERT_NO_ERROR(error);

    g_autoptr(Prefixes) usual = prefixes_new();
    prefixes_set(usual, "", TEST_NS);
    prefixes_set(usual, "ex", TEST_NS);
    prefixes_add_standard(usual);
    prefixes_merge(data->prefixes, usual);

    const DatasetLayers *layers = data->layers;
    const Graph **named = g_new(const Graph *, layers->n_named);
    for (size_t i = 0; i < layers->n_named; i++)
        named[i] = graph_new(NULL, layers->named[i]);
    data->dataset = (Dataset){data->terms, graph_new(NULL, layers->default_layer), layers->n_named,
                              layers->names, named};
    return data;
}

TestData *test_data_new(const char *text)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *whole = g_strconcat(PROLOGUE, text, NULL);
    Quads *quads = test_data_start();
    LoadOptions options = {RDF_SYNTAX_TRIG, TEST_NS};
    load_memory(quads, "<data>", whole, strlen(whole), &options, &error);
    ASSERT_NO_ERROR(error);
    return test_data_finish(quads);
}

TestData *test_data_load(const char *path, const LoadOptions *options)
{
    g_autoptr(GError) error = NULL;
    Quads *quads = test_data_start();
    load_path(quads, path, options, &error);
    ASSERT_NO_ERROR(error);
    return test_data_finish(quads);
}

void test_data_free(TestData *data)
{
    if (!data)
        return;
    graph_free((Graph *)data->dataset.default_graph);
    for (size_t i = 0; i < data->dataset.n_named; i++)
        graph_free((Graph *)data->dataset.named[i]);
    g_free((void *)data->dataset.named);
    dataset_layers_free(data->layers);
    prefixes_free(data->prefixes);
    dict_free(data->terms);
    g_free(data);
}

Id test_data_id(TestData *data, const char *term)
{
    if (strcmp(term, "a") == 0)
        term = RDF("type");
    if (strchr("<\"_", term[0]))
        return dict_intern(data->terms, span_of(term), NULL);
    g_auto(GStrv) parts = g_strsplit(term, ":", 2);
    const char *namespace = prefixes_get(data->prefixes, parts[0]);
    ck_assert_msg(namespace && parts[1], "%s is not a term", term);
    g_autofree char *iri = g_strconcat("<", namespace, parts[1], ">", NULL);
    return dict_intern(data->terms, span_of(iri), NULL);
}

static void add_rows(GPtrArray *rows, const Dict *terms, const Layer *layer, Id graph)
{
    const Index *spo = &layer->spo;
    for (uint32_t k = 0; k < spo->n_keys; k++)
        for (uint32_t i = spo->offsets[k]; i < spo->offsets[k + 1]; i++)
            rows_add_ids(rows, terms,
                         (Id[]){index_key(spo, k), spo->second[i], spo->third[i], graph}, 4);
}

GPtrArray *test_data_rows(const TestData *data)
{
    GPtrArray *rows = rows_new();
    add_rows(rows, data->terms, data->layers->default_layer, NO_ID);
    for (size_t i = 0; i < data->layers->n_named; i++)
        add_rows(rows, data->terms, data->layers->named[i], data->layers->names[i]);
    return rows;
}
