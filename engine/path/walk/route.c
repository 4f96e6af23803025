#include "engine/path/walk/route.h"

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
    size_t n_accounts;
    const Account **accounts;
} Move;

struct Route {
    PathContext *scope;
    const VarSet *vars;
    const Automaton *automaton;
    TripleScan *triples;
    Ledger *ledger;
    Tuples bindings;
    Id *draft;     /* Of one tuple of them. */
    IdSet *states; /* Those that empty moves reach. */

    /* For the current route_follow(). */
    void (*visit)(void *data, const Position *to);
    void *data;
};

static int position_of(const VarSet *vars, Var var)
{
    int at = 0;
    while (vars->vars[at] != var)
        at++;
    return at;
}

static const Step *make_move(void *data, const Path *step)
{
    Route *route = data;
    PathContext *scope = route->scope;
    bool is_list = step->test->kind == TEST_ALL;
    size_t count = is_list ? step->test->count : 1;
    Move *move = ARENA_NEW(scope->arena, Move, 1);
    *move = (Move){{scope, step->axis, step->inverse},
                   .point = (uint32_t)step->test->point,
                   .variable = NO_VARIABLE,
                   .accounts = ARENA_NEW(scope->arena, const Account *, count)};
    g_autofree const Test **plain = g_new(const Test *, count);
    size_t n_plain = 0;
    for (size_t i = 0; i < count; i++) {
        const Test *test = is_list ? step->test->tests[i] : step->test;
        if (test->kind == TEST_VARIABLE)
            move->variable = position_of(route->vars, test->var);
        else if (test->aggregates)
            move->accounts[move->n_accounts++] = ledger_open(route->ledger, test);
        else
            plain[n_plain++] = test;
        if (test->kind == TEST_TERMS && test->count == 1)
            move->predicate = path_context_constant(scope, test->terms[0]);
    }
    move->step.filter = filter_get(scope, test_all(scope->arena, plain, n_plain));
    return &move->step;
}

Route *route_new(PathContext *scope, const Op *pattern, const VarSet *vars, bool backward)
{
    Route *route = ARENA_NEW(scope->arena, Route, 1);
    *route = (Route){
        .scope = scope,
        .vars = vars,
        .triples = triple_scan_new(scope, pattern->view),
        .ledger = ledger_new(scope),
        .bindings = tuples_new(scope, vars->count),
        .draft = ARENA_NEW(scope->arena, Id, vars->count),
        .states = path_context_new_set(scope),
    };
    const Path *path =
        backward ? path_inverse(scope->arena, pattern->stateful_path) : pattern->stateful_path;
    route->automaton = automaton_with_steps(scope, path, make_move, route);
    return route;
}

Ledger *route_ledger(const Route *route)
{
    return route->ledger;
}

const Id *route_bindings(const Route *route, const Position *position)
{
    return tuples_get(&route->bindings, position->bindings);
}

Position route_start(Route *route, Id node)
{
    ledger_reset(route->ledger);
    tuples_reset(&route->bindings);
    memset(route->draft, 0, route->vars->count * sizeof(Id));
    tuples_add(&route->bindings, route->draft);
    return (Position){node, route->automaton->start};
}

static uint32_t bind(Route *route, const Position *from, int variable, Id value)
{
    memcpy(route->draft, route_bindings(route, from), route->vars->count * sizeof(Id));
    route->draft[variable] = value;
    return tuples_add(&route->bindings, route->draft);
}

/* Visits `to` once for each choice of solutions that the tallied tests have for `tested`. */
static void arrive(Route *route, const Move *move, Position to, Id tested)
{
    uint32_t first = to.entry;
    uint32_t end = first + 1;
    for (size_t i = 0; i < move->n_accounts; i++) {
        uint32_t before = ledger_count(route->ledger);
        for (uint32_t entry = first; entry < end && path_context_spend(route->scope, LOOKUP_WORK);
             entry++)
            ledger_post(route->ledger, move->accounts[i], entry, tested);
        first = before;
        end = ledger_count(route->ledger);
    }
    for (to.entry = first; to.entry < end; to.entry++)
        route->visit(route->data, &to);
}

static void follow_triples(Route *route, const Move *move, Position to)
{
    const Position from = to;
    bool backward = move->step.inverse;
    bool has_variable = move->variable != NO_VARIABLE;
    Id key[N_POSITIONS] = {0};
    key[near_end(backward)] = from.node;
    key[PREDICATE] = has_variable ? route_bindings(route, &from)[move->variable] : move->predicate;
    to.step = move->point;
    triple_scan_open(route->triples, key);
    for (MatchBatch matches; triple_scan_next(route->triples, &matches);) {
        to.predicate = matches.values[PREDICATE];
        if (!path_context_spend(route->scope, (matches.count + 1) * LOOKUP_WORK))
            return;
        if (!filter_accepts(move->step.filter, to.predicate))
            continue;
        if (has_variable)
            to.bindings = bind(route, &from, move->variable, to.predicate);
        for (size_t i = 0; i < matches.count; i++) {
            to.node = match_batch_get(&matches, far_end(backward), i);
            arrive(route, move, to, to.predicate);
        }
    }
}

static void follow_transition(Route *route, const Position *from, uint32_t index)
{
    const Transition *transition = &route->automaton->transitions[index];
    const Move *move = (const Move *)transition->step;
    Position to = {from->node, transition->to, from->bindings, from->entry, index, NO_ID};
    if (!move)
        idset_add(route->states, transition->to);
    else if (move->step.axis != AXIS_SELF)
        follow_triples(route, move, to);
    else if (filter_accepts(move->step.filter, to.node))
        arrive(route, move, to, to.node);
}

bool route_follow(Route *route, const Position *from, void (*visit)(void *data, const Position *to),
                  void *data)
{
    const Automaton *automaton = route->automaton;
    IdSet *states = route->states;
    route->visit = visit;
    route->data = data;
    idset_reset(states);
    idset_add(states, from->state);
    for (size_t i = 0; i < states->list.count && path_context_spend(route->scope, LOOKUP_WORK);
         i++) {
        uint32_t state = states->list.ids[i];
        for (uint32_t at = automaton->first[state]; at < automaton->first[state + 1]; at++)
            follow_transition(route, from, at);
    }
    return idset_has(states, automaton->accept);
}
