/* What a known schema says of classes and properties, for the length of one rewriting. */
#pragma once

#include "engine/path/evaluator.h"
#include "rewrite/rule_paths.h"
#include "rewrite/schema.h"

enum {
    HIERARCHY_MAX_PAIRS = 1000000
};

typedef struct {
    const Schema *schema;
    const Dict *terms; /* The one that the schema was made with. */
    bool in_store;     /* The store is known to hold every triple of it. */
} KnownSchema;

/* The fields are for reading. Each path is over the schema's graph. */
typedef struct {
    const Regime *regime;
    bool in_store;  /* The store holds every triple of the schema. */
    bool as_stated; /* `in_store`, and reasoning has added nothing to the schema's graph. */
    MatchContext context;
    PathContext *scope;
    RulePaths paths;
    Id roles[N_VOCAB];
    const Path *classes_up;    /* From a class to itself and to those above it. */
    const Path *subject_types; /* From a predicate to every class of its subjects. */
    const Path *object_types;  /* From a predicate to every class of its objects. */
    Ids type_predicates;       /* rdf:type and the IRIs below it. */
    Ids type_domains;          /* The classes of whatever has a type. */
    Ids type_ranges;           /* The classes of whatever has a member. */
    bool overflowed;           /* Some answer was cut at HIERARCHY_MAX_PAIRS. */
    GHashTable *evaluators;    /* From a path to its PathEvaluator. */
} Hierarchy;

Hierarchy *hierarchy_new(const Regime *regime, const KnownSchema *known, Budget *budget);
void hierarchy_free(Hierarchy *hierarchy);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Hierarchy, hierarchy_free)

/* NULL has NO_ID. */
Id hierarchy_id(Hierarchy *hierarchy, const char *term);
const char *hierarchy_term(const Hierarchy *hierarchy, Id id);
TermKind hierarchy_kind(const Hierarchy *hierarchy, Id id);

/* The sets below are ascending, and live as long as the hierarchy. */

bool ids_have(Ids ids, Id id);

/* Where `path` leads from `term`, or with `backward`, to it. */
Ids hierarchy_follow(Hierarchy *hierarchy, const Path *path, Id term, bool backward);

/* The IRIs whose triples hold for `predicate`, and those that its own triples hold for. */
Ids hierarchy_below(Hierarchy *hierarchy, Id predicate);
Ids hierarchy_above(Hierarchy *hierarchy, Id predicate);

/* The IRIs that may be predicates in the closure of the schema alone. */
Ids hierarchy_predicates(Hierarchy *hierarchy);

/* Appends two ids for each pair of `path` that has these ends, where NO_ID is any. */
void hierarchy_pairs(Hierarchy *hierarchy, const Path *path, Id from, Id to, IdVec *pairs);
bool hierarchy_has_pairs(Hierarchy *hierarchy, const Path *path);

/* Whether the regime's rules read the triples of a role other than VOCAB_TYPE. */
bool regime_reads(const Regime *regime, VocabRole role);

/* Whether each triple of `predicate` is a statement of the schema, and so is known. */
bool hierarchy_is_schema_predicate(Hierarchy *hierarchy, Id predicate);

/* Whether it holds for chains of subclasses or of sub-properties, beyond their edges. */
bool hierarchy_has_chains(Hierarchy *hierarchy, Id predicate);

/* Whether data cannot add to the schema, or under RDFS, only as the next two functions say. */
bool hierarchy_is_settled(Hierarchy *hierarchy);

/* Under RDFS any term of the data gives rise to statements, such as `p sp p`. These say whether
 * such statements may be of this predicate, or may give this class a member. NO_ID is any. */
bool hierarchy_predicate_is_open(Hierarchy *hierarchy, Id predicate);
bool hierarchy_class_is_open(Hierarchy *hierarchy, Id class);
