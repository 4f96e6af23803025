/* What a closure knows so far: the graph, and for each table and predicate a few sorted runs.
 *
 * Many threads may read it during a round; it changes between rounds. */
#pragma once

#include "engine/base/parallel.h"
#include "rules/datalog/bloom.h"
#include "rules/datalog/closure.h"
#include "rules/datalog/keymap.h"

enum {
    MAX_RUNS = 40 /* After the first few, each is less than half of the one before. */
};

typedef struct {
    Pairs by_object;  /* Each `major` is an object. */
    Pairs by_subject; /* The same pairs swapped, once they are asked for. */
    gsize has_by_subject;
} Run;

/* Runs that are merged as they come, so that there are few. Starts as zero. */
typedef struct {
    Run *items;
    size_t count;
} Runs;

/* Takes `pairs`, which stay a run of their own until the next come. */
void runs_add(Runs *runs, Pairs pairs, Budget *budget);
void runs_clear(Runs *runs, Budget *budget);

/* The facts of one table with one predicate that the graph lacks. */
typedef struct Relation {
    uint32_t table;
    Id predicate;
    Runs runs;              /* They share no pair. */
    size_t round;           /* In which the last run came. */
    size_t n_rounds;        /* In how many it grew. */
    Sieve sieve;            /* Of all its pairs, once it has grown in many rounds. */
    struct Relation *edges; /* If it is transitive. */
} Relation;

typedef struct {
    IdVec all, fresh;
} Predicates;

/* The facts of one table that are there from the start. The first `n_old` layers are the base's. */
typedef struct {
    size_t count, n_old;
    const Layer *layers[GRAPH_MAX_LAYERS];
} Given;

typedef struct {
    const Graph *graph;
    bool has_base;
    size_t n_own; /* The triples of the graph that are not the base's. */
    Budget *budget;
    ThreadPool *pool; /* For whatever is large enough to share out. */
    size_t round;     /* The last that has ended; the graph and the axioms are round 0. */
    KeyMap relations;
    GPtrArray *fresh;           /* The Relations that grew in that round. */
    size_t n_fresh, n_inferred; /* Facts of that round, and inferred triples of all rounds. */
    size_t n_tables;
    Given *given; /* These two are for each table. */
    Predicates *predicates;

    /* The predicates that each subject and each object has in inferred triples, as `minor`. They
     * are kept from the first time that they are asked for. */
    Runs around[2];
    gsize has_around;
} Facts;

/* `base` may be NULL. Its facts are old even in round 0. */
Facts *facts_new(const Graph *graph, const Closure *base, size_t n_tables, Budget *budget);
void facts_free(Facts *facts);

/* ---- Reading ---- */

typedef enum {
    AGE_OLD = 1,
    AGE_FRESH = 2, /* From the last round. */
    AGE_ANY = AGE_OLD | AGE_FRESH,
} Age;

/* Facts in a row: subjects[i * stride] and objects[i * stride]. A place that the search gave may
 * be NULL. */
typedef struct {
    const Id *subjects, *objects;
    size_t count, stride;
} Segment;

/* A fact may be in two segments, if two layers of the graph have it. */
typedef struct {
    size_t count;
    size_t n_segments;
    Segment segments[GRAPH_MAX_LAYERS + MAX_RUNS];
} Matches;

static inline const Relation *facts_relation(const Facts *facts, uint32_t table, Id predicate)
{
    return keymap_get(&facts->relations, key_of(table, predicate));
}

/* The facts like `key`, whose subject and object may be NO_ID for any. */
void facts_match(const Facts *facts, uint32_t table, Age age, Triple key, Matches *matches);

/* About how many predicates facts_predicates() would give; 0 only if none. */
size_t facts_count_predicates(const Facts *facts, uint32_t table, Age age, Triple key);

/* The predicates, and maybe some more, of the facts with the subject and object of `key`. The
 * result may be `spare`, which must be empty. */
const IdVec *facts_predicates(const Facts *facts, uint32_t table, Age age, Triple key,
                              IdVec *spare);

/* Drops the sorted pairs that are facts already. */
void facts_subtract(const Facts *facts, uint32_t table, Id predicate, Pairs *pairs);

/* The facts of a predicate in the graph's table, by object. */
Pairs facts_copy(const Facts *facts, Id predicate, Age age);

/* ---- Writing ---- */

Relation *facts_ensure_relation(Facts *facts, uint32_t table, Id predicate);

/* Makes all facts old. */
void facts_next_round(Facts *facts);

/* Adds facts that are new, and takes `pairs`. Once in a round for each relation, from any thread.
 */
void facts_add(const Facts *facts, Relation *relation, Pairs pairs);

/* Lets searches know of what facts_add() gave the relation, if anything. From one thread. */
void facts_announce(Facts *facts, Relation *relation);
