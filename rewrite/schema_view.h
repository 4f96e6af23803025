/* The definitions that a known schema gives, and its own triples, for the length of one query.
 *
 * A variable class or predicate is handled by cases: one definition for each term of the schema and
 * of the rules, and one for a fresh term, which stands for all the others.
 *
 * Example: under `:Cat rdfs:subClassOf :Pet`, the cases of `?x a ?c` are the fresh class, which has
 * only its stated members, and :Pet, which has those of :Cat too. */
#pragma once

#include "engine/path/evaluator.h"
#include "rewrite/known_schema.h"

enum {
    SCHEMA_MAX_ROWS = 1000000
};

/* For one thread. The fields are for reading. */
typedef struct {
    const KnownSchema *known;
    const SplitProgram *split;
    Definitions *definitions; /* Acquired. */
    const Equality *equality; /* Or NULL. The definitions are over its representatives. */
    MatchContext context;     /* Its dictionary has the query's constants too. */
    PathContext *scope;
    PathContext *stated_scope; /* Made on first use, if `equality` is not NULL. */
    bool overflowed;           /* Some answer was cut at SCHEMA_MAX_ROWS. */

    GHashTable *evaluators; /* From a path to its PathEvaluator. */
    GHashTable *links;      /* From a predicate to the path of its stored triples. */
    GHashTable *traits;     /* From a Definition to its DefinitionTrait bits. */
    IdSet cases;
    bool has_cases;
    uint32_t n_known_reads; /* So many of the definitions' reads are known to be of the schema. */
} SchemaView;

/* `split` is one of the known schema's. */
SchemaView *schema_view_new(const KnownSchema *known, const SplitProgram *split, Budget *budget);
void schema_view_free(SchemaView *view);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SchemaView, schema_view_free)

/* NULL has NO_ID. */
Id schema_view_id(SchemaView *view, const char *term);
const char *schema_view_term(const SchemaView *view, Id id);
TermKind schema_view_kind(const SchemaView *view, Id id);

/* All names of the thing that `*term` names. They may lie in `*term`. */
Names schema_view_names(const SchemaView *view, const Id *term);

/* Whether the view has each triple with this predicate and this object. NO_ID is any. */
bool schema_view_covers(const SchemaView *view, Id predicate, Id object);

/* The pairs of a predicate, and the members of a class. Both are NULL if the budget fails. */
const Definition *schema_view_property(SchemaView *view, Id predicate, bool *inverse);
const Definition *schema_view_class(SchemaView *view, uint32_t table, Id class);

/* The subjects of a predicate with one object, if the predicate is compiled object by object. Else
 * NULL. */
const Definition *schema_view_subjects(SchemaView *view, Id predicate, Id object);

/* Whether a unary definition includes all the subjects, or all the objects, of a predicate. */
bool definition_includes_end(const Definition *definition, uint32_t table, Id predicate,
                             RelationShape end);

/* Whether it stands for the pairs or the objects of rdf:type, which are defined class by class. */
bool schema_view_is_by_class(const SchemaView *view, const Definition *definition);

/* The terms that may have other definitions than a fresh term has. */
Ids schema_view_cases(SchemaView *view);

/* Whether a term is new to the schema and the rules, so that a fresh term can stand for it. */
static inline bool schema_view_is_new(const SchemaView *view, Id term)
{
    return term >= dict_end(view->known->terms);
}

typedef enum {
    TRAIT_KNOWN = 1,
    TRAIT_RECURSIVE = 2,   /* It depends on itself. */
    TRAIT_SCHEMA_ONLY = 4, /* It depends on nothing but schema triples. */
} DefinitionTrait;

bool schema_view_has_trait(SchemaView *view, const Definition *definition, DefinitionTrait trait);
bool schema_view_is_schema_only(SchemaView *view, const ResidualClause *clause);

/* For the definition of a fresh term: NULL if it consists of stored triples with that term, and
 * holds with any other in its place. Otherwise the rule that prevents that. */
const PlanRule *schema_view_check_generic(SchemaView *view, const Definition *definition, Id fresh);

/* A pattern that the definitions so far depend on, and that other triples than the schema's may
 * match: three ids. NULL if there is none. */
const Id *schema_view_unknown_read(SchemaView *view);

/* These append two ids for each pair that has these ends, where NO_ID is any: the pairs of a path
 * on the schema's graph, and of its triples with one predicate. */
void schema_view_pairs(SchemaView *view, const Path *path, Id from, Id to, IdVec *pairs);
void schema_view_stored(SchemaView *view, Id predicate, Id from, Id to, IdVec *pairs);

/* As schema_view_pairs(), on the triples as they are stated, with no terms merged. */
void schema_view_stated_pairs(SchemaView *view, const Path *path, Id from, Id to, IdVec *pairs);

/* The same for a relation in the closure of the schema alone. A unary one has only `from`, and the
 * second id of each pair means nothing. */
void schema_view_closure(SchemaView *view, RelationKey key, Id from, Id to, IdVec *pairs);

bool schema_view_stores(SchemaView *view, Id predicate);
