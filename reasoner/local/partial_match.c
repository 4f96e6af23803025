#include "reasoner/local/partial_match.h"

#include "rewrite/schema_match.h"

enum {
    MAX_REQUIRED = 200, /* Extensions of one body. */
    MAX_BRANCHES = 32,  /* Matches to try of an atom that may be missing. */
    MAX_NODES = 500,    /* Of one search, once it has a result. */
    ANCHORED = 2,
};

bool partial_body_start(PartialBody *body, const PlanRule *rule, Triple goal)
{
    *body = (PartialBody){.rule = rule, .open = (uint32_t)((UINT64_C(1) << rule->n_patterns) - 1)};
    body->open_steps = rule->steps ? (UINT64_C(1) << rule->steps->count) - 1 : 0;
    return pattern_unify(&rule->head, goal, body->values);
}

/* At least ANCHORED if the atom is about a known individual. A class or a property is none. */
static unsigned constraint_on(const BodySearch *search, const PartialBody *body, size_t index)
{
    Triple key = pattern_triple(&body->rule->patterns[index], body->values);
    unsigned object = !key.o ? 0 : key.p == search->type ? 1 : ANCHORED;
    return (key.s ? ANCHORED + 1 : 0) + object;
}

static size_t choose_atom(const BodySearch *search, const PartialBody *body, uint32_t atoms)
{
    size_t best = (size_t)__builtin_ctz(atoms);
    for (; atoms; atoms &= atoms - 1)
        if (constraint_on(search, body, (size_t)__builtin_ctz(atoms)) >
            constraint_on(search, body, best))
            best = (size_t)__builtin_ctz(atoms);
    return best;
}

static bool take_probe(BodySearch *search)
{
    if (!budget_ok(search->budget))
        search->n_probes = 0;
    search->is_cut |= !search->n_probes;
    return search->n_probes && search->n_probes--;
}

static PartialBody extended(const BodySearch *search, const PartialBody *body, size_t index,
                            const Id *fact)
{
    PartialBody next = *body;
    next.open &= ~(1U << index);
    PlanPattern atom = premise_pattern(search->matcher, body->rule, index);
    pattern_unify(&atom, (Triple){fact[0], fact[1], fact[2]}, next.values);
    return next;
}

void partial_body_require(BodySearch *search, const PartialBody *body, uint32_t required,
                          GArray *bodies)
{
    if (bodies->len == MAX_REQUIRED) {
        search->is_cut = true;
    } else if (!(body->open & required)) {
        g_array_append_vals(bodies, body, 1);
    } else if (take_probe(search)) {
        size_t index = choose_atom(search, body, body->open & required);
        g_auto(IdVec) facts = {0};
        search->is_cut |=
            !premise_match(search->matcher, body->rule, index, body->values, MAX_REQUIRED, &facts);
        for (size_t at = 0; at < facts.count; at += 3) {
            PartialBody next = extended(search, body, index, facts.ids + at);
            partial_body_require(search, &next, required, bodies);
        }
    }
}

static uint64_t unbound_of(const PartialBody *body, uint64_t variables)
{
    for (uint64_t rest = variables; rest; rest &= rest - 1)
        if (body->values[__builtin_ctzll(rest)])
            variables &= ~(rest & -rest);
    return variables;
}

bool partial_body_fails(const BodySearch *search, const PartialBody *body, const PlanFilter *filter)
{
    return !unbound_of(body, filter->variables) &&
           !premise_filter_passes(search->matcher, body->rule, filter, body->values);
}

/* The variables that a missing premise would have bound, and that nothing else has. */
static uint64_t lacking_variables(const PartialBody *body)
{
    uint64_t variables = body->unknown;
    for (uint32_t rest = body->missing; rest; rest &= rest - 1)
        variables |= pattern_variables(&body->rule->patterns[__builtin_ctz(rest)]);
    return unbound_of(body, variables);
}

static bool depends_on_missing(const BodySearch *search, const PartialBody *body, size_t index)
{
    return constraint_on(search, body, index) < ANCHORED &&
           lacking_variables(body) & pattern_variables(&body->rule->patterns[index]);
}

typedef struct {
    BodySearch *search;
    PartialBody best; /* Its cost is SIZE_MAX until there is one. */
    size_t n_nodes;
} Bound;

static void branch(Bound *bound, PartialBody body);

/* The step to run next, or -1. One that is not eager waits for all the atoms. */
static int choose_step(const PartialBody *body)
{
    for (uint64_t rest = body->open_steps; rest; rest &= rest - 1) {
        int index = __builtin_ctzll(rest);
        const PlanSteps *steps = body->rule->steps;
        if (!body->open ||
            ((size_t)index < steps->n_eager && !unbound_of(body, steps->items[index].needs)))
            return index;
    }
    return -1;
}

static void branch_on_step(Bound *bound, PartialBody body, size_t index)
{
    const RuleStep *step = body.rule->steps->items[index].source;
    uint64_t bit = UINT64_C(1) << index;
    body.open_steps &= ~bit;
    g_auto(IdVec) results = {0};
    bool is_tested = !((step->inputs | step_keys(step)) & lacking_variables(&body));
    if (is_tested)
        premise_run_step(bound->search->matcher, body.rule, index, body.values, MAX_BRANCHES,
                         &results);
    for (size_t at = 0; at < results.count; at += CLAUSE_MAX_VARIABLES) {
        body.passed_steps |= bit;
        memcpy(body.values, results.ids + at, sizeof body.values);
        branch(bound, body);
    }
    if (!results.count) {
        body.failed_steps |= is_tested ? bit : 0;
        body.unknown |= step_outputs(step);
        branch(bound, body);
    }
}

static void branch(Bound *bound, PartialBody body)
{
    BodySearch *search = bound->search;
    body.cost =
        (size_t)__builtin_popcount(body.missing) + (size_t)__builtin_popcountll(body.failed_steps);
    for (size_t i = 0; i < body.rule->n_filters; i++)
        body.cost += partial_body_fails(search, &body, &body.rule->filters[i]);
    if (body.cost >= bound->best.cost ||
        (bound->best.cost != SIZE_MAX && bound->n_nodes++ > MAX_NODES))
        return;
    if (!body.open && !body.open_steps) {
        bound->best = body;
        return;
    }
    if (!take_probe(search))
        return;
    int step = choose_step(&body);
    if (step >= 0) {
        branch_on_step(bound, body, (size_t)step);
        return;
    }
    size_t index = choose_atom(search, &body, body.open);
    g_auto(IdVec) facts = {0};
    if (!depends_on_missing(search, &body, index))
        premise_match(search->matcher, body.rule, index, body.values, MAX_BRANCHES, &facts);
    for (size_t at = 0; at < facts.count; at += 3)
        branch(bound, extended(search, &body, index, facts.ids + at));
    if (!facts.count) {
        body.open &= ~(1U << index);
        body.missing |= 1U << index;
        branch(bound, body);
    }
}

bool partial_body_complete(BodySearch *search, PartialBody *body)
{
    Bound bound = {search, {.cost = SIZE_MAX}};
    branch(&bound, *body);
    if (bound.best.cost == SIZE_MAX || !budget_ok(search->budget))
        return false;
    *body = bound.best;
    return true;
}
