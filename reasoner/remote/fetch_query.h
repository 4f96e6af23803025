/* Questions for the triples of a store, built up as a union of patterns over ?s ?p ?o. */
#pragma once

#include "engine/algebra/query.h"
#include "reasoner/remote/paging.h"

typedef enum {
    PART_DEFAULT,
    PART_NAMED,
    N_PARTS,
} DatasetPart;

/* The graphs that a query reads. */
typedef struct {
    const Query *query; /* For its FROM clauses; NULL for none. */
    bool reads[N_PARTS];
    const char *only_named; /* The one named graph that it reads, or NULL. */
} GraphsRead;

GraphsRead graphs_read_by(const Query *query);

/* The terms that one place may have; any where `count` is 0. */
typedef struct {
    size_t count;
    const char *const *terms;
} TermChoices;

typedef struct {
    GraphsRead graphs;
    size_t max_values;
    GPtrArray *patterns[N_PARTS];    /* Texts. */
    GHashTable *predicates[N_PARTS]; /* All of whose triples are wanted. */
    bool everything[N_PARTS];
    bool graph_names; /* Of the named graphs that have none of the triples too. */
} FetchQuery;

FetchQuery fetch_query_start(const GraphsRead *graphs, size_t max_values);
void fetch_query_clear(FetchQuery *fetch_query);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FetchQuery, fetch_query_clear)

/* Adds at least the triples that fit. `subject` may be NULL, for any. */
void fetch_query_add(FetchQuery *fetch_query, DatasetPart part, const char *subject,
                     TermChoices predicates, TermChoices objects);

/* Adds the triples of these predicates whose object is a blank node. */
void fetch_query_add_blank_objects(FetchQuery *fetch_query, DatasetPart part,
                                   TermChoices predicates);

/* Adds the triples whose subject or object is a blank node. */
void fetch_query_add_blanks(FetchQuery *fetch_query, DatasetPart part);

/* SELECT ?s ?p ?o ?g, where ?g is unbound for the default graph, and the others for a
 * graph's name alone. One reply holds them all, so that a blank node's label means one node. */
Query *fetch_query_build(const FetchQuery *fetch_query, GError **error);

enum {
    FETCH_QUERY_WIDTH = 4
};
