/* Reads RDF: N-Triples, N-Quads, Turtle, TriG and RDF/XML, plain or compressed, on all cores.
 *
 *     g_autoptr(Quads) quads = quads_new(terms, prefixes, budget);
 *     if (load_path(quads, "a.ttl", NULL, error) && load_path(quads, "b.nq.gz", NULL, error))
 *         layers = dataset_layers_from_quads(quads, error);
 *
 * Each file has its own blank nodes. After a failure the quads hold part of the input, and are
 * good only to be freed. */
#pragma once

#include "engine/rdf/imports.h"
#include "engine/rdf/quads.h"

enum {
    LOAD_MAX_NESTING = 2000 /* Of brackets in Turtle and TriG, and of elements in RDF/XML. */
};

typedef enum {
    RDF_SYNTAX_AUTO, /* From the content, with the file's name as a hint. */
    RDF_SYNTAX_NTRIPLES,
    RDF_SYNTAX_NQUADS,
    RDF_SYNTAX_TURTLE,
    RDF_SYNTAX_TRIG,
    RDF_SYNTAX_RDFXML,
} RdfSyntax;

/* All zero is the default. The callbacks run one at a time, but on any thread. */
typedef struct {
    RdfSyntax syntax;
    const char *base;    /* By default a file's own IRI, and for other input that of its name. */
    const char *graph;   /* The IRI of a named graph that takes the place of the default graph. */
    bool merge_graphs;   /* Ignore the input's graph names, as for a schema. */
    bool skip_bad_lines; /* Of N-Triples and N-Quads; a warning says how many, and the first few. */
    Imports *imports;    /* Gathers those of each document, which otherwise has its own warning. */
    void (*warn)(void *data, const char *message);
    /* `size` is that of the file as it is stored, or 0 if unknown; `statements` counts all files.
     */
    void (*progress)(void *data, const char *name, guint64 done, guint64 size, size_t statements);
    void *data;
    size_t chunk_bytes; /* For tests: how much text to take at a time, in place of CHUNK_BYTES. */
} LoadOptions;

/* Reads a file, standard input ("-"), or the RDF files in and below a folder in the order of their
 * names. `options` may be NULL. */
bool load_path(Quads *quads, const char *path, const LoadOptions *options, GError **error);

/* The same for a document in memory. `name` is for messages, and a hint of the syntax. */
bool load_memory(Quads *quads, const char *name, const void *data, size_t length,
                 const LoadOptions *options, GError **error);

/* For other readers: starts the graph that stands for the default graph under these options. */
bool load_enter_graph(Quads *quads, const LoadOptions *options, Id *graph, GError **error);
