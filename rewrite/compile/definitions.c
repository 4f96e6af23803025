#include "rewrite/compile/definitions.h"

#include <stdatomic.h>

#include "rewrite/compile/clause_path.h"
#include "rewrite/compile/inline.h"
#include "rewrite/compile/solve.h"
#include "rewrite/compile/specialise.h"

enum {
    WAIT_SLICE = G_USEC_PER_SEC / 50, /* How often a waiting thread looks at its own budget. */
    /* A property with more rule instances that fix its object is compiled object by object, as
     * rdf:type is if it has any. */
    MAX_INSTANCES_BY_OBJECT = 16,
    MAX_KEPT_IMPLICATIONS = 1 << 14,
};

struct Definitions {
    GMutex lock; /* Guards the next two fields. `acquired` guards the rest. */
    GCond released;
    bool acquired;
    unsigned n_waiting;

    const Graph *graph;
    CompilerState state;
    OnDemandProgram on_demand;
    ReadSet reads;
    const PatternPath *hierarchy;
    TupleTable implications[2]; /* Those that have been found not to hold, and to hold. */
};

Definitions *definitions_new(const SplitProgram *split, const Graph *graph, const Dict *terms)
{
    Definitions *definitions = g_new0(Definitions, 1);
    g_mutex_init(&definitions->lock);
    g_cond_init(&definitions->released);
    definitions->graph = graph;
    definitions->state = (CompilerState){
        .arena = arena_new(), .split = split, .terms = terms, .relations = g_ptr_array_new()};
    tuple_table_init(&definitions->state.keys, sizeof(RelationKey) / sizeof(Id), NULL);
    on_demand_init(&definitions->on_demand, &definitions->state);
    read_set_init(&definitions->reads);
    for (size_t i = 0; i < G_N_ELEMENTS(definitions->implications); i++)
        tuple_table_init(&definitions->implications[i], sizeof(Implication) / sizeof(Id), NULL);
    return definitions;
}

void definitions_free(Definitions *definitions)
{
    if (!definitions)
        return;
    for (size_t i = 0; i < G_N_ELEMENTS(definitions->implications); i++)
        tuple_table_clear(&definitions->implications[i]);
    read_set_clear(&definitions->reads);
    on_demand_clear(&definitions->on_demand);
    tuple_table_clear(&definitions->state.keys);
    g_ptr_array_unref(definitions->state.relations);
    arena_free(definitions->state.arena);
    g_cond_clear(&definitions->released);
    g_mutex_clear(&definitions->lock);
    g_free(definitions);
}

bool definitions_acquire(Definitions *definitions, Budget *budget)
{
    g_mutex_lock(&definitions->lock);
    definitions->n_waiting++;
    while (definitions->acquired && budget_ok(budget))
        g_cond_wait_until(&definitions->released, &definitions->lock,
                          g_get_monotonic_time() + WAIT_SLICE);
    definitions->n_waiting--;
    bool is_free = !definitions->acquired;
    definitions->acquired = true;
    g_mutex_unlock(&definitions->lock);
    if (is_free)
        definitions->state.budget = budget;
    return is_free;
}

static void close_oracle(Definitions *definitions)
{
    if (definitions->state.oracle)
        schema_oracle_note_reads(definitions->state.oracle, &definitions->reads);
    g_clear_pointer(&definitions->state.oracle, schema_oracle_free);
}

void definitions_release(Definitions *definitions)
{
    close_oracle(definitions);
    definitions->state.budget = NULL;
    g_mutex_lock(&definitions->lock);
    definitions->acquired = false;
    if (definitions->n_waiting)
        g_cond_signal(&definitions->released);
    g_mutex_unlock(&definitions->lock);
}

/* Readies the state for compiling. */
static bool prepare(Definitions *definitions)
{
    CompilerState *state = &definitions->state;
    if (!state->oracle)
        state->oracle = schema_oracle_new(state->split->program, definitions->graph, state->budget);
    if (!state->derived)
        state->derived =
            derived_predicates_find(state->split, state->oracle, state->arena, state->budget);
    return state->derived && budget_ok(state->budget);
}

const DerivedPredicates *definitions_derived(Definitions *definitions)
{
    return definitions->state.derived || prepare(definitions) ? definitions->state.derived : NULL;
}

static const Definition *solve(Definitions *definitions, Relation *relation, bool *inverse)
{
    CompilerState *state = &definitions->state;
    if (!prepare(definitions) || !specialise_reachable(state, relation))
        return NULL;
    RelationRef leader = relation_leader(state, relation);
    Definition *definition = definition_of(state, leader.relation);
    *inverse = leader.inverse;
    return definition_solve(state, &definitions->on_demand, definition) ? definition : NULL;
}

const Definition *definitions_relation(Definitions *definitions, RelationKey key, bool *inverse)
{
    return solve(definitions, relation_get(&definitions->state, key, key.walks), inverse);
}

const ProgramVersion *definitions_program(Definitions *definitions, const Definition *definition)
{
    OnDemandProgram *program = &definitions->on_demand;
    if (!definition->version && !definition->relation->opaque)
        g_ptr_array_add(program->pending, (Definition *)definition);
    return prepare(definitions) && on_demand_publish(program, &definitions->state)
               ? atomic_load(&program->latest)
               : NULL;
}

static const PatternPath *pattern_of(Definitions *definitions, Relation *relation)
{
    if (relation->pattern)
        return relation->pattern;
    bool inverse;
    const Definition *definition = solve(definitions, relation, &inverse);
    if (!definition)
        return NULL;
    CompilerState *state = &definitions->state;
    Arena *arena = state->arena;
    const Path *paths[] = {definition->call, definition->inlined};
    for (size_t i = 0; i < G_N_ELEMENTS(paths); i++) {
        paths[i] = inverse ? path_inverse(arena, paths[i]) : paths[i];
        if (i)
            paths[i] = path_without_literal_subjects(arena, paths[i]);
        if (relation->key.anchor) {
            const char *object = dict_text(state->terms, relation->key.anchor).data;
            paths[i] = SEQUENCE(arena, paths[i],
                                path_step(arena, AXIS_JUMP, false, test_term(arena, object)));
        }
    }
    static atomic_size_t n_patterns;
    g_autofree char *key = g_strdup_printf("=%zx", atomic_fetch_add(&n_patterns, 1));
    PatternPath pattern = {.named = paths[0],
                           .inlined = paths[1],
                           .on_demand = definition->on_demand,
                           .key = arena_strdup(arena, key)};
    return relation->pattern = compiler_keep(state, &pattern, sizeof pattern);
}

bool definitions_are_by_object(Definitions *definitions, Id predicate, bool *by_object)
{
    CompilerState *state = &definitions->state;
    Relation *pairs = relation_get(state, (RelationKey){TABLE_GRAPH, predicate}, true);
    if (!pairs->specialised && (!prepare(definitions) || !specialise_relation(state, pairs)))
        return false;
    *by_object =
        pairs->n_by_object > (predicate == state->split->type ? 0 : MAX_INSTANCES_BY_OBJECT);
    return true;
}

const PatternPath *definitions_pattern(Definitions *definitions, Id predicate, Id object)
{
    bool by_object = false;
    if (object && !definitions_are_by_object(definitions, predicate, &by_object))
        return NULL;
    RelationKey key = {.table = TABLE_GRAPH,
                       .predicate = predicate,
                       .anchor = by_object ? object : NO_ID,
                       .shape = by_object ? SHAPE_SUBJECTS : SHAPE_PAIRS};
    return pattern_of(definitions, relation_get(&definitions->state, key, true));
}

const PatternPath *definitions_hierarchy(Definitions *definitions)
{
    CompilerState *state = &definitions->state;
    if (definitions->hierarchy)
        return definitions->hierarchy;
    const Path *edges = path_nothing();
    PatternPath up = {0};
    for (size_t i = 0; i < state->split->n_hierarchies; i++) {
        RelationRef ref = relation_of_hierarchy(state, state->split->hierarchies[i]);
        bool inverse;
        const Definition *edge = solve(definitions, ref.relation, &inverse);
        if (!edge)
            return NULL;
        edges = ALTERNATIVE(state->arena, edges,
                            inverse != ref.inverse ? path_inverse(state->arena, edge->inlined)
                                                   : edge->inlined);
        up.on_demand = up.on_demand ? up.on_demand : edge->on_demand;
    }
    up.named = hierarchy_path(state);
    up.inlined = path_closure(state->arena, edges);
    return definitions->hierarchy = compiler_keep(state, &up, sizeof up);
}

bool definitions_imply(Definitions *definitions, const Implication *implication)
{
    Id tuple[sizeof *implication / sizeof(Id)];
    memcpy(tuple, implication, sizeof tuple);
    for (size_t holds = 0; holds < G_N_ELEMENTS(definitions->implications); holds++)
        if (tuple_table_find(&definitions->implications[holds], tuple) != NO_TUPLE)
            return holds;
    const CompilerState *state = &definitions->state;
    const PatternPath *pattern =
        definitions_pattern(definitions, implication->wanted, implication->wanted_class);
    bool holds = pattern && implication_holds(implication, pattern->inlined, definitions->graph,
                                              state->terms, state->budget);
    TupleTable *verdicts = &definitions->implications[holds];
    if (verdicts->count == MAX_KEPT_IMPLICATIONS)
        tuple_table_reset(verdicts);
    if (budget_ok(state->budget))
        tuple_table_add(verdicts, tuple);
    return holds;
}

const ReadSet *definitions_reads(Definitions *definitions)
{
    close_oracle(definitions);
    return &definitions->reads;
}

bool definitions_hold_with(Definitions *definitions, const Layer *const *layers, size_t n_layers,
                           uint32_t *n_checked)
{
    const ReadSet *reads = definitions_reads(definitions);
    for (size_t i = 0; i < n_layers; i++)
        if (read_set_conflicts(reads, *n_checked, layers[i]))
            return false;
    *n_checked = reads->patterns.count;
    return true;
}
