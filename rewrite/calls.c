#include "rewrite/calls.h"

#include "engine/path/context.h"

enum {
    MAX_RUNS = 16,   /* Past this many graphs, the facts of the earliest are dropped. */
    SEED_BATCH = 16, /* How many terms a class is asked about between two looks at the cost. */
    FREE_SEEDED_FACTS = 4096,
    /* Guesses at the cost of deriving one class whole, and all classes, from the graph's size. */
    TRIPLES_PER_MEMBER = 16,
    CLASSES_PER_TRIPLE = 2,
};

/* The engine for one graph and one program. */
typedef struct {
    const Graph *graph;
    const OnDemandProgram *program;
    const ProgramVersion *version;
    Demand *demand;
    size_t seeded_facts; /* Those that came from asking classes about single terms. */
} DemandRun;

struct DemandCalls {
    Budget *budget;
    DemandRun runs[MAX_RUNS];
    size_t n_started;
    size_t n_dropped_facts;
    GHashTable *called; /* A set of Definition. */
    GError *failure;
    IdVec answers;
};

DemandCalls *demand_calls_new(Budget *budget)
{
    DemandCalls *calls = g_new(DemandCalls, 1);
    *calls = (DemandCalls){
        .budget = budget, .called = g_hash_table_new(NULL, NULL), .answers.budget = budget};
    return calls;
}

void demand_calls_free(DemandCalls *calls)
{
    if (!calls)
        return;
    for (size_t i = 0; i < MAX_RUNS; i++)
        demand_free(calls->runs[i].demand);
    g_hash_table_unref(calls->called);
    g_clear_error(&calls->failure);
    idvec_clear(&calls->answers);
    g_free(calls);
}

/* A run whose program has the definition's rules. */
static DemandRun *run_for(DemandCalls *calls, const Definition *definition, const Graph *graph)
{
    DemandRun *run = calls->runs;
    while (run < calls->runs + MAX_RUNS &&
           (run->graph != graph || run->program != definition->program))
        run++;
    if (run == calls->runs + MAX_RUNS)
        run = &calls->runs[calls->n_started++ % MAX_RUNS];
    else if (definition->relation->opaque || run->version->version >= definition->version)
        return run;
    calls->n_dropped_facts += run->demand ? demand_n_facts(run->demand) : 0;
    demand_free(run->demand);
    const ProgramVersion *version = atomic_load(&definition->program->latest);
    *run = (DemandRun){.graph = graph,
                       .program = definition->program,
                       .version = version,
                       .demand = demand_new(&version->program, graph, calls->budget)};
    return run;
}

static void solve(DemandCalls *calls, DemandRun *run, const Goal *goals, size_t count)
{
    if (!demand_solve(run->demand, goals, count) && !calls->failure)
        demand_check(run->demand, &calls->failure);
}

/* Whether it is a class, or a property whose objects act as classes, so that deriving it whole
 * takes a few facts for each term. */
static bool is_classification(const Definition *definition)
{
    const Relation *relation = definition->relation;
    return relation_is_unary(relation) || (relation->opaque && relation->n_by_object);
}

/* Solves the goals, or one that subsumes the rest of them. */
static void solve_for_class(DemandCalls *calls, DemandRun *run, const Definition *definition,
                            const Goal *goals, size_t count)
{
    size_t size = graph_size_bound(run->graph);
    size_t allowed =
        FREE_SEEDED_FACTS + (relation_is_unary(definition->relation) ? size / TRIPLES_PER_MEMBER
                                                                     : size * CLASSES_PER_TRIPLE);
    for (size_t done = 0; done < count; done += SEED_BATCH) {
        if (run->seeded_facts > allowed) {
            Goal all = on_demand_goal(run->version, definition, NO_ID, NO_ID);
            solve(calls, run, &all, 1);
            return;
        }
        size_t before = demand_n_facts(run->demand);
        solve(calls, run, goals + done, MIN(count - done, SEED_BATCH));
        run->seeded_facts += demand_n_facts(run->demand) - before;
    }
}

size_t demand_calls_follow(DemandCalls *calls, const RelationCall *call, const Graph *graph,
                           IdSet *into)
{
    const Definition *definition = (const Definition *)call->relation;
    bool unary = relation_is_unary(definition->relation);
    DemandRun *run = run_for(calls, definition, graph);
    g_hash_table_add(calls->called, (Definition *)definition);
    size_t count = call->from ? call->count : 1, n_facts = demand_n_facts(run->demand);
    g_autofree Goal *goals = g_new(Goal, count);
    for (size_t i = 0; i < count; i++) {
        Id from = call->from ? call->from[i] : NO_ID;
        goals[i] = call->backward && !unary ? on_demand_goal(run->version, definition, NO_ID, from)
                                            : on_demand_goal(run->version, definition, from, NO_ID);
    }
    if (call->from && is_classification(definition))
        solve_for_class(calls, run, definition, goals, count);
    if (!call->from && (call->all_pairs || is_classification(definition)))
        solve(calls, run, goals, count);
    if (!call->from && !unary) /* Only the far ends matter. */
        goals->ignored = call->backward ? GOAL_OBJECT : GOAL_SUBJECT;
    solve(calls, run, goals, count);

    size_t place = unary ? on_demand_subject_place(definition) : call->backward ? 0 : 2;
    size_t work = (count + demand_n_facts(run->demand) - n_facts) * LOOKUP_WORK;
    for (size_t i = 0; i < count && !calls->failure; i++) {
        calls->answers.count = 0;
        demand_answers(run->demand, goals[i], &calls->answers);
        for (size_t k = place; k < calls->answers.count; k += 3)
            idset_add(into, calls->answers.ids[k]);
        work += calls->answers.count;
    }
    return work;
}

size_t demand_calls_n_facts(const DemandCalls *calls)
{
    size_t count = calls->n_dropped_facts;
    for (size_t i = 0; i < MAX_RUNS; i++)
        count += calls->runs[i].demand ? demand_n_facts(calls->runs[i].demand) : 0;
    return count;
}

bool demand_calls_has_run(const DemandCalls *calls, const Definition *definition)
{
    return g_hash_table_contains(calls->called, definition);
}

void demand_calls_name_rule(const DemandCalls *calls, GError **error)
{
    if (!calls->failure || !error)
        return;
    g_clear_error(error);
    *error = g_error_copy(calls->failure);
}
