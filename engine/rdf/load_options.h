/* The syntaxes, options and limits that the loader and its readers share. */
#pragma once

#include "engine/rdf/imports.h"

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
    Imports *imports;    /* Collects owl:imports across documents. If NULL, each one warns. */
    void (*warn)(void *data, const char *message);
    /* `size` is the stored size of the file, or 0 if unknown. `statements` counts all files. */
    void (*progress)(void *data, const char *name, guint64 done, guint64 size, size_t statements);
    void *data;
    size_t chunk_bytes; /* For tests: how much text to take at a time, in place of CHUNK_BYTES. */
    bool serd_only;     /* For tests: do without the fast reader of Turtle. */
} LoadOptions;
