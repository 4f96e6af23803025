/* A schema that stands for a graph which is not at hand, such as a store's.
 *
 * The rules decide which triples are schema triples: those that their schema atoms (split.h) match,
 * and those that such triples are inherited from. The graph is taken to have none beyond the known
 * ones. So a definition that was compiled from the known schema holds for the graph, if the
 * compiler read nothing but schema triples.
 *
 * Example: under rhodf, with `:kindOf rdfs:subPropertyOf rdfs:subClassOf`, the schema predicates
 * are :kindOf and the four of RDFS. Under owl-rl, `:p a owl:TransitiveProperty` is a schema triple
 * too. */
#pragma once

#include "rewrite/definitions_pool.h"
#include "rewrite/vocabulary.h"

/* Safe to read from many threads. */
typedef struct {
    const Graph *stated;
    const Graph *graph; /* `stated`, with its equal terms merged (known_equality.h). */
    const Dict *terms;
    /* The store is known to hold every triple of `stated`, but for equations. The caller sets it.
     */
    bool in_store;
    bool states_equations; /* The store's own equations connect all names of each thing. */

    /* The rules, with no two terms taken to be equal unless `graph` merges them. */
    const SplitProgram *walking;   /* Its definitions walk the hierarchies. */
    const SplitProgram *listing;   /* Its definitions list what is below a class or a property. */
    const SplitProgram *equations; /* As `listing`, and it derives the congruence's predicate. */
    ClosurePlan *written;          /* All the rules, or NULL if they have no congruence. */
    Id equality;                   /* The congruence's predicate, or NO_ID. */
    DefinitionsPool *pool;         /* For those three programs, on `graph`. */
    Id vocabulary[N_VOCAB];

    /* Fresh terms, whose definitions hold for every term that the schema and the rules lack. */
    Id any_predicate, any_class;

    const FrozenSet *predicates; /* Each of their triples is a schema triple. */
    /* Each statement of membership in one of them is a schema triple. If there are any, as in OWL,
     * so is each statement of membership in a blank class. */
    const FrozenSet *declarations;
} KnownSchema;

/* `terms` holds the graph's terms. The arena owns the result, and all arguments but the budget must
 * outlive it. */
KnownSchema *known_schema_new(Arena *arena, const RuleSet *rules, const char *const *vocabulary,
                              const Graph *graph, const Dict *terms, Budget *budget,
                              GError **error);

/* A copy of the program whose definitions never walk the schema. */
SplitProgram *known_schema_listing(Arena *arena, const SplitProgram *split);

/* Adds the schema predicates that one of its listing programs calls for. */
void known_schema_find_predicates(const KnownSchema *known, const SplitProgram *split,
                                  IdSet *predicates, Budget *budget);

/* Whether each triple with this predicate and this object is a schema triple. NO_ID is any. */
bool known_schema_covers(const KnownSchema *known, Id predicate, Id object);

/* Whether the rules read a schema at all. */
static inline bool known_schema_is_read(const KnownSchema *known)
{
    return known->predicates->count || known->declarations->count;
}

/* Whether the pattern, three ids, has one of the five terms as its subject or its object. */
bool known_schema_is_about_vocabulary(const KnownSchema *known, const Id *pattern);
