#include "engine/path/stateful/stateful_automaton.h"

#include "engine/base/tuple_table.h"
#include "engine/path/alias_expansion.h"
#include "engine/path/automaton.h"
#include "engine/path/triple_scan.h"

enum {
    NO_VARIABLE = -1
};

typedef struct {
    Step step;    /* Its filter has the tests that need no state. */
    Id predicate; /* The only one that can pass, or NO_ID. */
    uint32_t point;
    int variable;
    size_t n_accumulators;
    const Accumulator **accumulators;
} StatefulStep;

struct StatefulAutomaton {
    PathContext *context;
    const VarSet *vars;
    const Automaton *nfa;
    TripleScan *triples;
    AliasExpansion *aliases; /* Or NULL. */
    AggregateTable *aggregates;
    TupleTable bindings;
    Id *scratch;   /* Room for one tuple of bindings. */
    IdSet *states; /* The epsilon closure of the current state. */

    /* For the current stateful_automaton_follow(). */
    void (*visit)(void *data, const Configuration *to);
    void *data;
};

static int index_of(const VarSet *vars, Var var)
{
    int at = 0;
    while (vars->vars[at] != var)
        at++;
    return at;
}

static const Step *make_label(void *data, const Path *step)
{
    StatefulAutomaton *automaton = data;
    PathContext *context = automaton->context;
    bool is_list = step->test->kind == TEST_ALL;
    size_t count = is_list ? step->test->count : 1;
    StatefulStep *label = ARENA_NEW(context->arena, StatefulStep, 1);
    *label = (StatefulStep){.step = {context, step->axis, step->inverse},
                            .point = (uint32_t)step->test->point,
                            .variable = NO_VARIABLE,
                            .accumulators = ARENA_NEW(context->arena, const Accumulator *, count)};
    g_autofree const Test **plain = g_new(const Test *, count);
    size_t n_plain = 0;
    for (size_t i = 0; i < count; i++) {
        const Test *test = is_list ? step->test->tests[i] : step->test;
        if (test->kind == TEST_VARIABLE)
            label->variable = index_of(automaton->vars, test->var);
        else if (test->aggregates)
            label->accumulators[label->n_accumulators++] =
                aggregate_table_register(automaton->aggregates, test);
        else
            plain[n_plain++] = test;
        if (test->kind == TEST_TERMS && test->count == 1)
            label->predicate = path_context_constant(context, test->terms[0]);
    }
    label->step.filter = filter_get(context, test_all(context->arena, plain, n_plain));
    return &label->step;
}

StatefulAutomaton *stateful_automaton_new(PathContext *context, const Op *pattern,
                                          const VarSet *vars, bool backward)
{
    StatefulAutomaton *automaton = ARENA_NEW(context->arena, StatefulAutomaton, 1);
    *automaton = (StatefulAutomaton){
        .context = context,
        .vars = vars,
        .triples = triple_scan_new(context, pattern->view),
        .aliases = alias_expansion_new(context, NULL, NULL),
        .aggregates = aggregate_table_new(context),
        .scratch = ARENA_NEW(context->arena, Id, vars->count),
        .states = path_context_new_set(context),
    };
    tuple_table_init(&automaton->bindings, vars->count, context->budget);
    arena_defer(context->arena, &automaton->bindings, (GDestroyNotify)tuple_table_clear);
    const Path *path =
        backward ? path_inverse(context->arena, pattern->stateful_path) : pattern->stateful_path;
    automaton->nfa = automaton_with_steps(context, path, make_label, automaton);
    return automaton;
}

AggregateTable *stateful_automaton_aggregates(const StatefulAutomaton *automaton)
{
    return automaton->aggregates;
}

const Id *stateful_automaton_bindings(const StatefulAutomaton *automaton,
                                      const Configuration *configuration)
{
    return tuple_table_get(&automaton->bindings, configuration->bindings);
}

Configuration stateful_automaton_start(StatefulAutomaton *automaton, Id node)
{
    aggregate_table_reset(automaton->aggregates);
    tuple_table_reset(&automaton->bindings);
    memset(automaton->scratch, 0, automaton->vars->count * sizeof(Id));
    tuple_table_add(&automaton->bindings, automaton->scratch);
    return (Configuration){node, automaton->nfa->start};
}

static uint32_t bind(StatefulAutomaton *automaton, const Configuration *from, int variable,
                     Id value)
{
    memcpy(automaton->scratch, stateful_automaton_bindings(automaton, from),
           automaton->vars->count * sizeof(Id));
    automaton->scratch[variable] = value;
    return tuple_table_add(&automaton->bindings, automaton->scratch);
}

/* Visits `to` once for each combination of solutions that the aggregated tests have for `tested`.
 */
static void accumulate_and_visit(StatefulAutomaton *automaton, const StatefulStep *label,
                                 Configuration to, Id tested)
{
    uint32_t first = to.entry;
    uint32_t end = first + 1;
    for (size_t i = 0; i < label->n_accumulators; i++) {
        uint32_t before = aggregate_table_count(automaton->aggregates);
        for (uint32_t entry = first;
             entry < end && path_context_spend(automaton->context, LOOKUP_WORK); entry++)
            aggregate_table_accumulate(automaton->aggregates, label->accumulators[i], entry,
                                       tested);
        first = before;
        end = aggregate_table_count(automaton->aggregates);
    }
    for (to.entry = first; to.entry < end; to.entry++)
        automaton->visit(automaton->data, &to);
}

static void follow_matches(StatefulAutomaton *automaton, const StatefulStep *label,
                           const Configuration *from, const MatchBatch *matches)
{
    Configuration to = *from;
    to.step = label->point;
    path_context_spend(automaton->context, (matches->count + 1) * LOOKUP_WORK);
    for (size_t i = 0; i < matches->count && !automaton->context->stopped; i++) {
        Id predicate = match_batch_get(matches, PREDICATE, i);
        if (!filter_accepts(label->step.filter, predicate)) {
            if (!matches->columns[PREDICATE])
                return;
            continue;
        }
        if (label->variable != NO_VARIABLE && predicate != to.predicate)
            to.bindings = bind(automaton, from, label->variable, predicate);
        to.predicate = predicate;
        to.node = match_batch_get(matches, far_end(label->step.inverse), i);
        accumulate_and_visit(automaton, label, to, predicate);
    }
}

static void follow_triples(StatefulAutomaton *automaton, const StatefulStep *label,
                           const Configuration *from)
{
    AliasExpansion *aliases = automaton->aliases;
    Id key[N_POSITIONS] = {0};
    key[near_end(label->step.inverse)] = from->node;
    key[PREDICATE] = label->variable != NO_VARIABLE
                         ? stateful_automaton_bindings(automaton, from)[label->variable]
                         : label->predicate;
    if (aliases && !alias_expansion_open(aliases, key))
        return;
    triple_scan_open(automaton->triples, key);
    MatchBatch matches;
    while (!automaton->context->stopped && triple_scan_next(automaton->triples, &matches)) {
        if (!aliases) {
            follow_matches(automaton, label, from, &matches);
            continue;
        }
        alias_expansion_feed(aliases, matches);
        while (!automaton->context->stopped && alias_expansion_next(aliases, &matches))
            follow_matches(automaton, label, from, &matches);
    }
}

static void follow_transition(StatefulAutomaton *automaton, const Configuration *from,
                              uint32_t index)
{
    const Transition *transition = &automaton->nfa->transitions[index];
    const StatefulStep *label = (const StatefulStep *)transition->step;
    Configuration to = {.node = from->node,
                        .state = transition->to,
                        .bindings = from->bindings,
                        .entry = from->entry,
                        .step = index,
                        .predicate = NO_ID};
    if (!label)
        idset_add(automaton->states, transition->to);
    else if (label->step.axis != AXIS_SELF)
        follow_triples(automaton, label, &to);
    else if (filter_accepts(label->step.filter, to.node))
        accumulate_and_visit(automaton, label, to, to.node);
}

bool stateful_automaton_follow(StatefulAutomaton *automaton, const Configuration *from,
                               void (*visit)(void *data, const Configuration *to), void *data)
{
    const Automaton *nfa = automaton->nfa;
    IdSet *states = automaton->states;
    automaton->visit = visit;
    automaton->data = data;
    idset_reset(states);
    idset_add(states, from->state);
    for (size_t i = 0;
         i < states->list.count && path_context_spend(automaton->context, LOOKUP_WORK); i++) {
        uint32_t state = states->list.ids[i];
        for (uint32_t at = nfa->first[state]; at < nfa->first[state + 1]; at++)
            follow_transition(automaton, from, at);
    }
    return idset_has(states, nfa->accept);
}
