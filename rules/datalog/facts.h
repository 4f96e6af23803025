/* The fact store of the Datalog engine: the input layers (EDB), and the derived facts (IDB) as one
 * binary relation for each table and predicate.
 *
 * A relation is a log-structured merge (LSM) list of sorted runs. Each round appends one run, which
 * is that round's delta, and older runs of similar size are merged. So n facts lie in O(log n)
 * runs, each is merged O(log n) times, and a lookup is one binary search in each run.
 *
 * Example: runs of 900, 400, 50 and 40 pairs get a delta of 7, and become 900, 400, 90 and 7.
 *
 * Many threads may read the store during a round. It changes only between rounds. */
#pragma once

#include "engine/base/parallel.h"
#include "rules/datalog/bloom.h"
#include "rules/datalog/closure_types.h"
#include "rules/datalog/keymap.h"

enum {
    MAX_RUNS = 40 /* After the first few, each is less than half of the one before. */
};

typedef struct {
    PairVec by_object;  /* Each `major` is an object. */
    PairVec by_subject; /* The same pairs swapped; built on first use. */
    gsize has_by_subject;
} SortedRun;

/* An LSM list of runs, oldest first. Zero-initialise. */
typedef struct {
    SortedRun *items;
    size_t count;
} SortedRuns;

/* Takes `pairs`, which stay a separate run until the next call. */
void runs_add(SortedRuns *runs, PairVec pairs, Budget *budget);
void runs_clear(SortedRuns *runs, Budget *budget);

/* The derived facts of one table with one predicate. None of them is in the input. */
typedef struct DerivedRelation {
    uint32_t table;
    Id predicate;
    SortedRuns runs;   /* Disjoint. */
    size_t round;      /* The round that added the last run. */
    size_t n_rounds;   /* The number of rounds in which it grew. */
    BloomFilter bloom; /* Holds all its pairs, once it has grown in many rounds. */
    /* Its relation in TABLE_REDUCTION if it is transitive, else NULL. */
    struct DerivedRelation *reduction;
} DerivedRelation;

typedef struct {
    IdVec all;
    IdVec delta; /* Those that gained facts in the last round. */

    /* Indexes from a subject ([0]) and from an object ([1]) to its predicates in derived facts,
     * with the predicate as `minor`. They are built on first use and maintained from then on. */
    SortedRuns index[2];
    gsize has_index;
} TablePredicates;

/* The input facts (EDB) of one table. */
typedef struct {
    size_t count;
    size_t n_old; /* The first `n_old` layers belong to the base closure. */
    const Layer *layers[GRAPH_MAX_LAYERS];
    bool any_id; /* Derived facts may have ids beyond the dictionary. */
} InputLayers;

typedef struct {
    const Graph *graph;
    bool has_base;
    size_t n_own; /* The triples of the graph that are not the base's. */
    Budget *budget;
    ThreadPool *pool; /* For work that is large enough to run in parallel. */
    size_t round;     /* The last finished round. The graph and the axioms are round 0. */
    KeyMap relations;
    GPtrArray *delta;  /* The DerivedRelations that grew in the last round. */
    size_t n_delta;    /* Facts derived in the last round. */
    size_t n_inferred; /* Facts derived in TABLE_GRAPH in all rounds. */
    size_t n_derived;  /* Facts derived in all tables and rounds. */
    size_t n_tables, table_capacity;
    InputLayers *input;          /* Indexed by table. */
    TablePredicates *predicates; /* Indexed by table. */
} Facts;

/* `base` may be NULL. Its facts are old even in round 0. */
Facts *facts_new(const Graph *graph, const Closure *base, size_t n_tables, Budget *budget);

/* With the plan's fixed tables only, all of them empty. */
Facts *facts_new_empty(const Graph *graph, Budget *budget);
void facts_free(Facts *facts);

/* Between rounds: adds a table whose input, the layers, is old. Returns its number. */
uint32_t facts_add_table(Facts *facts, const Layer *const *layers, size_t n_layers);

/* ---- Reading ---- */

/* Which version of a relation a body atom reads in semi-naive evaluation. */
typedef enum {
    VERSION_OLD = 1,   /* Known before the last round. */
    VERSION_DELTA = 2, /* Derived in the last round. */
    VERSION_FULL = VERSION_OLD | VERSION_DELTA,
} FactVersion;

/* A strided slice of facts: subjects[i * stride] and objects[i * stride]. A column that the lookup
 * key fixed may be NULL. */
typedef struct {
    const Id *subjects, *objects;
    size_t count, stride;
} FactSegment;

/* A fact may be in two segments, if two layers of the graph have it. */
typedef struct {
    size_t count;
    size_t n_segments;
    FactSegment segments[GRAPH_MAX_LAYERS + MAX_RUNS];
} FactMatches;

static inline const DerivedRelation *facts_relation(const Facts *facts, uint32_t table,
                                                    Id predicate)
{
    return keymap_get(&facts->relations, key_of(table, predicate));
}

/* The facts that match `key`, whose subject and object may be NO_ID as wildcards. */
void facts_match(const Facts *facts, uint32_t table, FactVersion version, Triple key,
                 FactMatches *matches);

/* False only if no fact matches `key`, which may have NO_ID in any place. */
bool facts_can_match(const Facts *facts, uint32_t table, FactVersion version, Triple key);

/* About how many predicates facts_predicates() would give; 0 only if none. */
size_t facts_count_predicates(const Facts *facts, uint32_t table, FactVersion version, Triple key);

/* A superset of the predicates of the facts with the subject and object of `key`. The result may be
 * `spare`, which must be empty. */
const IdVec *facts_predicates(const Facts *facts, uint32_t table, FactVersion version, Triple key,
                              IdVec *spare);

/* Removes the known facts from sorted pairs. */
void facts_subtract(const Facts *facts, uint32_t table, Id predicate, PairVec *pairs);

/* The facts of a predicate in the graph's table, by object. */
PairVec facts_copy(const Facts *facts, Id predicate, FactVersion version);

/* ---- Writing ---- */

DerivedRelation *facts_ensure_relation(Facts *facts, uint32_t table, Id predicate);

/* Starts a round: the delta becomes old. */
void facts_next_round(Facts *facts);

/* Takes `pairs`, which are all new, as the relation's delta. Call it at most once a round for each
 * relation, from any thread. */
void facts_add(const Facts *facts, DerivedRelation *relation, PairVec pairs);

/* Makes the delta from facts_add(), if any, visible to lookups. Call it from one thread. */
void facts_publish(Facts *facts, DerivedRelation *relation);
