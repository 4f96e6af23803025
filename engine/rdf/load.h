/* Reads RDF: N-Triples, N-Quads, Turtle, TriG and RDF/XML, plain or compressed, on all cores.
 *
 *     g_autoptr(Quads) quads = quads_new(terms, prefixes, budget);
 *     if (load_path(quads, "a.ttl", NULL, error) && load_path(quads, "b.nq.gz", NULL, error))
 *         layers = dataset_layers_from_quads(quads, error);
 *
 * Each file has its own blank nodes. After a failure the quads hold part of the input, and can
 * only be freed. */
#pragma once

#include "engine/rdf/load_options.h"
#include "engine/rdf/quads.h"

/* Reads a file, standard input ("-"), or the RDF files in and below a folder in the order of their
 * names. `options` may be NULL. */
bool load_path(Quads *quads, const char *path, const LoadOptions *options, GError **error);

/* The same for a document in memory. `name` is for messages, and a hint of the syntax. */
bool load_memory(Quads *quads, const char *name, const void *data, size_t length,
                 const LoadOptions *options, GError **error);

/* For other readers: starts the graph that stands for the default graph under these options. */
bool load_enter_graph(Quads *quads, const LoadOptions *options, Id *graph, GError **error);
