/* Builds the query that downloads triples from a store, as a union of patterns over ?s ?p ?o.
 *
 * It may select more triples than were added, never fewer: a list or a union that grows too long is
 * replaced by a more general pattern. Example: adding the predicates :p and :q, and then the
 * subject :a, gives
 *
 *     SELECT ?s ?p ?o ?g
 *     { { VALUES ?p { :p :q } ?s ?p ?o } UNION { VALUES ?s { :a } ?s ?p ?o } } */
#pragma once

#include "reasoner/core/graphs_read.h"

/* The terms allowed in one position of a triple. */
typedef struct {
    size_t count;
    const char *const *terms;
    TermKind kind; /* With no terms: it allows those of this kind, or with 0 any. */
} TermChoices;

/* Appends the VALUES or the FILTER that restricts the variable to them, if there is one. */
void term_choices_append(GString *out, const char *variable, TermChoices choices);

typedef struct {
    GraphsRead graphs;
    size_t max_values;
    GPtrArray *patterns[N_PARTS];    /* SPARQL texts. */
    GHashTable *predicates[N_PARTS]; /* Predicates that are fetched in full. */
    bool everything[N_PARTS];
    bool graph_names; /* Also list the named graphs that have no selected triple. */
} FetchQuery;

FetchQuery fetch_query_start(const GraphsRead *graphs, size_t max_values);
void fetch_query_clear(FetchQuery *fetch_query);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(FetchQuery, fetch_query_clear)

/* Adds at least the triples that fit. The store must match each listed term as it is. */
void fetch_query_add(FetchQuery *fetch_query, DatasetPart part, TermChoices subjects,
                     TermChoices predicates, TermChoices objects);

/* The choice of one term, or of any if that is NULL or no IRI: stores match literals by value or by
 * term, as they please, and no query can name a blank node. */
TermChoices term_choice(const char *const *term);

/* Adds the triples whose subject or object is a blank node. */
void fetch_query_add_blanks(FetchQuery *fetch_query, DatasetPart part);

/* Appends the FROM clauses of the query that reads the graphs. */
void fetch_query_append_dataset(GString *text, const GraphsRead *graphs);

/* SELECT ?s ?p ?o ?g. For the default graph ?g is unbound, and a row with only ?g names a graph.
 * All comes in one reply, because blank node labels are scoped to a reply. */
Query *fetch_query_build(const FetchQuery *fetch_query, GError **error);

enum {
    FETCH_QUERY_WIDTH = 4
};
