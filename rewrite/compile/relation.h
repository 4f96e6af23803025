/* The specialised program: Datalog over unary and binary relations, such as the members of one
 * class and the pairs of one property. Relations are made on demand, and interned by key. */
#pragma once

#include "engine/base/tuple_table.h"
#include "rewrite/compile/derived.h"

typedef enum {
    SHAPE_PAIRS,    /* Binary: the subjects and objects of a predicate. */
    SHAPE_SUBJECTS, /* Unary: its subjects, for one object or for any. */
    SHAPE_OBJECTS,  /* Unary: its objects, for one subject or for any. */
} RelationShape;

/* Five ids, so that it is a tuple. */
typedef struct {
    uint32_t table; /* Of the RuleProgram. */
    Id predicate;
    /* The term at the other end, or NO_ID for any: the object for SHAPE_SUBJECTS, and the subject
     * for SHAPE_OBJECTS. */
    Id anchor;
    uint32_t shape; /* A RelationShape. */
    /* Its stored part is a walk down the property hierarchy, so it has inclusions only for the
     * derived predicates below it. */
    uint32_t walks;
} RelationKey;

typedef struct Relation Relation;
typedef struct Definition Definition;
typedef struct PatternPath PatternPath;

typedef struct {
    Relation *relation;
    bool inverse;
} RelationRef;

/* A unary atom has only `s`. Without a relation, it is a stored triple whose predicate is `p`, a
 * variable, or is below it in the property hierarchy. */
typedef struct {
    Relation *relation;
    VarOrId s, p, o;
} ResidualAtom;

/* What partial evaluation leaves of a rule. A unary head has only `s`. */
typedef struct {
    const PlanRule *rule;
    VarOrId s, o;
    size_t n_atoms;
    const ResidualAtom *atoms;
    size_t n_filters;
    const PlanFilter *filters;
} ResidualClause;

struct Relation {
    RelationKey key;
    uint32_t number;

    /* Set by specialise.c. The relation is the union of its stored triples, of the relations that
     * it includes, and of its clauses. */
    bool specialised;
    bool explored; /* So is every relation that it depends on. */
    uint32_t n_inclusions, n_clauses;
    const RelationRef *inclusions;
    const ResidualClause *clauses;
    uint32_t n_by_object;   /* How many instances of rules fixed the object of the head. */
    const PlanRule *opaque; /* A rule that could not be specialised, which voids the rest. */

    /* Set by flatten.c. */
    RelationRef leader; /* Stands for all the relations on a cycle of inclusions. */
    bool symmetric;     /* It includes its own inverse. */
    uint32_t marks[2];  /* The last traversal that reached it, and its inverse. */

    Definition *definition;     /* A leader's, once it is needed. */
    const PatternPath *pattern; /* For a triple pattern over it, once one has asked. */
};

static inline bool relation_is_unary(const Relation *relation)
{
    return relation->key.shape != SHAPE_PAIRS;
}

/* The triple pattern of a key, with NO_ID at each end that is no anchor. */
static inline Triple relation_key_pattern(RelationKey key)
{
    bool anchors_subject = key.shape == SHAPE_OBJECTS;
    return (Triple){anchors_subject ? key.anchor : NO_ID, key.predicate,
                    anchors_subject ? NO_ID : key.anchor};
}

/* The state of the compiler for one graph. */
typedef struct {
    Arena *arena;
    const SplitProgram *split;
    const Dict *terms;
    TupleTable keys;
    GPtrArray *relations;             /* By the number of their key. */
    const DerivedPredicates *derived; /* Found before any relation is specialised. */
    uint32_t last_mark;

    /* These two last for one call of the compiler. After a failure, what was complete stays. */
    SchemaOracle *oracle;
    Budget *budget;
} CompilerState;

/* Makes the relation if need be. Its `walks` is set if `may_walk` and the predicate allow it. */
Relation *relation_get(CompilerState *state, RelationKey key, bool may_walk);

/* The relation with exactly this key, or NULL. */
Relation *relation_find(const CompilerState *state, RelationKey key);

static inline bool relation_is_stored(const CompilerState *state, const Relation *relation)
{
    return state->split->program->tables[relation->key.table].stored;
}

/* The pairs of a hierarchy's atom, from a predicate to one directly above it. */
RelationRef relation_of_hierarchy(CompilerState *state, const SplitRule *rule);

/* Copies into the state's arena, and counts the memory against its budget. */
void *compiler_keep(CompilerState *state, const void *data, size_t size);

/* Whether the atoms form a forest over their variables, with no filter: then a path can say it. */
bool clause_is_acyclic(const ResidualClause *clause);
