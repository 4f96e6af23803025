/* Datasets for tests. Every function fails the test if it cannot do its work. */
#pragma once

#include "engine/rdf/load.h"
#include "engine/store/dataset_layers.h"
#include "engine/store/graph.h"

#define TEST_NS "http://example.org/"

typedef struct {
    Dict *terms;
    Prefixes
        *prefixes; /* Those of the data, then ":" and "ex:" for TEST_NS, and the standard four. */
    DatasetLayers *layers;
    Dataset dataset;
} TestData;

/* From Turtle or TriG, in which ":", "ex:", rdf, rdfs, owl and xsd are declared already, and the
 * base is TEST_NS. */
TestData *test_data_new(const char *text);

/* From a file of any syntax. `options` may be NULL. */
TestData *test_data_load(const char *path, const LoadOptions *options);

/* In steps, for several inputs: start, load_path() or load_memory() into the quads, and finish,
 * which frees them. */
Quads *test_data_start(void);
TestData *test_data_finish(Quads *quads);

void test_data_free(TestData *data);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TestData, test_data_free)

/* The id of a term, a new one if need be: "ex:a", ":a", "a" for rdf:type, or canonical text. */
Id test_data_id(TestData *data, const char *term);

/* Every statement as a row of four terms (see isomorphic.h); the last is "" in the default graph.
 */
GPtrArray *test_data_rows(const TestData *data);
