/* A goal becomes a magic fact. Between the rounds of the fixpoint, each kind of magic fact that is
 * new gets its rules (magic.h), so only the part of the program that the goals reach is rewritten.
 */
#include "rules/datalog/demand.h"

#include "rules/datalog/magic.h"
#include "rules/datalog/merge_terms.h"

struct Demand {
    Subgoals state;
    TermClasses *classes; /* While it merges terms, in these tables. */
    MergeTables tables;
    bool is_stratified;
};

Demand *demand_new(const RuleProgram *program, const Graph *graph, Budget *budget)
{
    Demand *demand = g_new0(Demand, 1);
    subgoals_init(&demand->state, program, graph, budget);
    return demand;
}

void demand_free(Demand *demand)
{
    if (demand)
        subgoals_clear(&demand->state);
    g_free(demand);
}

static Adornment adornment_of(const Demand *demand, Goal goal)
{
    unsigned bound = (goal.key.s ? GOAL_SUBJECT : 0) | (goal.key.p ? GOAL_PREDICATE : 0) |
                     (goal.key.o ? GOAL_OBJECT : 0);
    Adornment adornment = {bound, goal.ignored & ~bound};
    if (demand->state.program->tables[goal.table].unary) {
        adornment.bound &= ~(goal.key.s ? GOAL_OBJECT : 0);
        adornment.ignored &= ~GOAL_OBJECT;
    }
    return adornment;
}

/* `key` in the given places, and `filler` in the others. */
static Triple keep_places(Triple key, unsigned places, Id filler)
{
    return (Triple){places & GOAL_SUBJECT ? key.s : filler,
                    places & GOAL_PREDICATE ? key.p : filler,
                    places & GOAL_OBJECT ? key.o : filler};
}

/* Looks for a magic fact that subsumes the goal, and gives the places that it ignores. */
static bool find_solved(Demand *demand, Goal goal, unsigned *ignored)
{
    const View *view = subgoals_view(&demand->state, goal.table, false);
    const Facts *facts = fixpoint_facts(demand->state.fixpoint);
    Adornment most = adornment_of(demand, goal);
    for (*ignored = most.ignored;; *ignored = (*ignored - 1) & most.ignored) {
        for (unsigned bound = 0; bound <= most.bound; bound++) {
            uint32_t magic = bound & ~most.bound ? 0 : view->magic[bound][*ignored];
            if (magic && facts_can_match(facts, magic, VERSION_FULL,
                                         keep_places(goal.key, bound, PLACEHOLDER)))
                return true;
        }
        if (!*ignored)
            return false;
    }
}

/* Returns whether some goal is new. */
static bool add_goals(Demand *demand, const Goal *goals, size_t count)
{
    Subgoals *state = &demand->state;
    bool any = false;
    for (size_t i = 0; i < count; i++) {
        unsigned ignored;
        if (find_solved(demand, goals[i], &ignored))
            continue;
        Adornment adornment = adornment_of(demand, goals[i]);
        View *view = subgoals_view(state, goals[i].table, false);
        fixpoint_add_fact(state->fixpoint, subgoals_magic_table(state, view, adornment),
                          keep_places(goals[i].key, adornment.bound, PLACEHOLDER));
        any = true;
    }
    if (any)
        fixpoint_commit(state->fixpoint);
    return any;
}

static void run_rounds(Demand *demand, bool has_delta)
{
    Subgoals *state = &demand->state;
    for (; has_delta; has_delta = fixpoint_step(state->fixpoint)) {
        if (demand->classes)
            merge_terms_in(state->fixpoint, demand->tables, VERSION_DELTA, demand->classes);
        magic_add_rules(state);
    }
}

static uint32_t whole_table(Subgoals *state, uint32_t table)
{
    return subgoals_answer_table(state, subgoals_view(state, table, false), 0);
}

/* A fixpoint without strata runs only the monotone rules. */
static void match_monotone(void *data, uint32_t table, Triple key, FactMatches *matches)
{
    Demand *demand = data;
    run_rounds(demand, add_goals(demand, &(Goal){table, key}, 1));
    uint32_t answers = whole_table(&demand->state, table);
    facts_match(fixpoint_facts(demand->state.fixpoint), answers, VERSION_FULL, key, matches);
}

bool demand_stratify(Demand *demand)
{
    Subgoals *state = &demand->state;
    if (demand->is_stratified || !state->program->plan->needs_strata)
        return budget_ok(state->budget);
    demand->is_stratified = true;
    MonotoneFacts facts = {.match = match_monotone,
                           .data = demand,
                           .terms = fixpoint_terms(state->fixpoint),
                           .budget = state->budget};
    fixpoint_set_strata(state->fixpoint, strata_new(state->program->plan, &facts));
    run_rounds(demand, fixpoint_step(state->fixpoint));
    return budget_ok(state->budget);
}

bool demand_solve(Demand *demand, const Goal *goals, size_t count)
{
    run_rounds(demand, add_goals(demand, goals, count));
    return fixpoint_lacks_strata(demand->state.fixpoint) ? demand_stratify(demand)
                                                         : budget_ok(demand->state.budget);
}

bool demand_solve_merging(Demand *demand, Goal equations, TermClasses *classes)
{
    Subgoals *state = &demand->state;
    const PlanEquality *rules = state->program->plan->equality;
    demand->classes = classes;
    demand->tables = (MergeTables){.predicate = rules->predicate,
                                   .equations = whole_table(state, TABLE_GRAPH),
                                   .copies = whole_table(state, rules->copy_table),
                                   .aliases = whole_table(state, rules->alias_table)};
    state->merges_terms = true;
    merge_terms_in(state->fixpoint, demand->tables, VERSION_FULL, classes);
    bool solved = demand_solve(demand, &equations, 1);
    demand->classes = NULL;
    return solved;
}

/* Appends the ends of the facts that match `key`, with NO_ID for an ignored one. */
static void collect(const Facts *facts, uint32_t table, Triple key, unsigned ignored,
                    PairVec *pairs)
{
    FactMatches matches;
    facts_match(facts, table, VERSION_FULL, key, &matches);
    pairs_reserve(pairs, matches.count, facts->budget);
    for (const FactSegment *from = matches.segments; from < matches.segments + matches.n_segments;
         from++) {
        for (size_t at = 0; at < from->count * from->stride; at += from->stride) {
            Id s = key.s ? key.s : from->subjects[at], o = key.o ? key.o : from->objects[at];
            pairs->items[pairs->count++] =
                (Pair){ignored & GOAL_SUBJECT ? NO_ID : s, ignored & GOAL_OBJECT ? NO_ID : o};
        }
    }
}

/* Moves the distinct pairs to `triples`. */
static void flush(PairVec *pairs, Id predicate, IdVec *triples, Budget *budget)
{
    pairs_sort_unique(pairs, budget);
    idvec_reserve(triples, 3 * pairs->count);
    for (size_t i = 0; i < pairs->count; i++) {
        triples->ids[triples->count++] = pairs->items[i].minor;
        triples->ids[triples->count++] = predicate;
        triples->ids[triples->count++] = pairs->items[i].major;
    }
    pairs->count = 0;
}

/* Appends the distinct matches of `key` in an engine's table, with NO_ID in the ignored places. */
static void append_matches(const Facts *facts, uint32_t table, Triple key, unsigned ignored,
                           IdVec *triples)
{
    g_auto(IdVec) spare = {.budget = facts->budget};
    IdVec one = {.ids = &key.p, .count = 1};
    const IdVec *predicates =
        key.p ? &one : facts_predicates(facts, table, VERSION_FULL, key, &spare);
    PairVec pairs = {0};
    for (size_t i = 0; i < predicates->count; i++) {
        collect(facts, table, (Triple){key.s, predicates->ids[i], key.o}, ignored, &pairs);
        if (!(ignored & GOAL_PREDICATE))
            flush(&pairs, predicates->ids[i], triples, facts->budget);
    }
    flush(&pairs, NO_ID, triples, facts->budget);
    pairs_clear(&pairs, facts->budget);
}

void demand_answers(Demand *demand, Goal goal, IdVec *triples)
{
    Subgoals *state = &demand->state;
    unsigned projected;
    if (!find_solved(demand, goal, &projected))
        return;
    uint32_t table =
        subgoals_answer_table(state, subgoals_view(state, goal.table, false), projected);
    unsigned ignored =
        goal.ignored & ((goal.key.s ? 0 : GOAL_SUBJECT) | (goal.key.p ? 0 : GOAL_PREDICATE) |
                        (goal.key.o ? 0 : GOAL_OBJECT));
    append_matches(fixpoint_facts(state->fixpoint), table, goal.key, ignored, triples);
}

void demand_read_set(const Demand *demand, IdVec *patterns)
{
    const Subgoals *state = &demand->state;
    idvec_append(patterns, state->direct_reads.ids, state->direct_reads.count);
    for (size_t i = 0; i < state->subgoals.n_slots; i++) {
        KeySlot slot = state->subgoals.slots[i];
        const Subgoal *subgoal = slot.value;
        if (subgoal && state->program->tables[subgoal->view->table].stored &&
            !subgoals_is_subsumed(state, subgoal))
            append_matches(fixpoint_facts(state->fixpoint), slot.key >> 32,
                           (Triple){.p = (Id)slot.key}, ~subgoal->adornment.bound, patterns);
    }
}

size_t demand_n_facts(const Demand *demand)
{
    return fixpoint_facts(demand->state.fixpoint)->n_derived;
}

bool demand_check(const Demand *demand, GError **error)
{
    return fixpoint_check(demand->state.fixpoint, error);
}
