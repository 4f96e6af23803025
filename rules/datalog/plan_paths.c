/* Property paths as rules, so that they follow inferred triples as those appear.
 *
 * Each state of the path's automaton is a table, which holds (start, node) when a walk from `start`
 * is in that state at `node`. Walks start only from the terms that the rest of the rule allows.
 *
 * Example: `?l a :List ; rdf:rest* ?m` becomes `?l a :List . B(?l, ?m)`, with the rules
 * `?l a :List => A(?l, ?l)`, `A(?l, ?x) . ?x rdf:rest ?y => A(?l, ?y)` and `A => B`. */
#include "rules/datalog/plan_paths.h"

/* As a state: every subject and object of the graph, each the start of its own walk. */
#define ANYWHERE UINT32_MAX

static const VarOrId START = {.var = 0}, FROM = {.var = 1}, TO = {.var = 2}, PREDICATE = {.var = 3};

typedef struct {
    const PlanCompiler *compiler;
    const Clause *clause;
} Walk;

static PlanPattern in_state(uint32_t state, VarOrId start, VarOrId node)
{
    return (PlanPattern){state, start, ONLY_PREDICATE, node};
}

static uint32_t new_state(const Walk *walk)
{
    return compiler_add_table(walk->compiler, NULL);
}

static void add_rule(const Walk *walk, PlanRule rule)
{
    rule.clause = walk->clause;
    compiler_add_rule(walk->compiler, walk->compiler->plan->rules, rule);
}

static void add_start(const Walk *walk, const PlanPattern *patterns, size_t count, VarOrId start,
                      uint32_t state)
{
    add_rule(walk, (PlanRule){.purpose = PURPOSE_PATH_START,
                              .n_patterns = count,
                              .patterns = patterns,
                              .head = in_state(state, start, start)});
}

static void add_empty_step(const Walk *walk, uint32_t from, uint32_t to)
{
    if (from == ANYWHERE) {
        PlanPattern any = {TABLE_GRAPH, FROM, PREDICATE, TO};
        add_start(walk, &any, 1, FROM, to);
        add_start(walk, &any, 1, TO, to);
        return;
    }
    PlanPattern before = in_state(from, START, TO);
    add_rule(walk, (PlanRule){.purpose = PURPOSE_PATH_STEP,
                              .n_patterns = 1,
                              .patterns = &before,
                              .head = in_state(to, START, TO)});
}

static void add_step(const Walk *walk, PlanRule rule, const Path *step, VarOrId predicate,
                     uint32_t from, uint32_t to)
{
    PlanPattern patterns[] = {
        in_state(from, START, FROM),
        {TABLE_GRAPH, step->inverse ? TO : FROM, predicate, step->inverse ? FROM : TO},
    };
    rule.purpose = PURPOSE_PATH_STEP;
    rule.n_patterns = from == ANYWHERE ? 1 : 2;
    rule.patterns = from == ANYWHERE ? &patterns[1] : patterns;
    rule.head = in_state(to, from == ANYWHERE ? FROM : START, TO);
    add_rule(walk, rule);
}

/* A step of SPARQL has one of some predicates, or none of them. */
static void add_steps(const Walk *walk, const Path *step, uint32_t from, uint32_t to)
{
    const Test *listed = step->test->kind == TEST_NOT ? step->test->tests[0] : step->test;
    bool negated = step->test->kind != TEST_TERMS;
    g_autofree PlanFilter *filters = g_new(PlanFilter, listed->count);
    for (size_t i = 0; i < listed->count; i++) {
        VarOrId term = compiler_arg(walk->compiler, (VarOrTerm){listed->terms[i]});
        filters[i] = (PlanFilter){arg_variables(PREDICATE), PREDICATE, term};
        if (!negated)
            add_step(walk, (PlanRule){0}, step, term, from, to);
    }
    if (negated)
        add_step(walk, (PlanRule){.n_filters = listed->count, .filters = filters}, step, PREDICATE,
                 from, to);
}

static void add_path(const Walk *walk, const Path *path, uint32_t from, uint32_t to);

static void add_sequence(const Walk *walk, const Path *path, uint32_t from, uint32_t to)
{
    if (!path->n_parts)
        add_empty_step(walk, from, to);
    for (size_t i = 0; i < path->n_parts; i++) {
        uint32_t next = i + 1 < path->n_parts ? new_state(walk) : to;
        add_path(walk, path->parts[i], from, next);
        from = next;
    }
}

static void add_repetition(const Walk *walk, const Path *path, uint32_t from, uint32_t to)
{
    const Path *part = path->parts[0];
    uint32_t before = new_state(walk);
    uint32_t after = before;
    if (path->kind == PATH_STAR) {
        add_empty_step(walk, from, before);
    } else if (from == ANYWHERE || part->kind == PATH_STEP) {
        add_path(walk, part, from, before);
    } else { /* Two copies of the part would grow exponentially with the nesting. */
        after = new_state(walk);
        add_empty_step(walk, from, before);
        add_empty_step(walk, after, before);
    }
    add_path(walk, part, before, after);
    add_empty_step(walk, after, to);
}

/* Adds no step into `from` or out of `to`, so that parts can share them. */
static void add_path(const Walk *walk, const Path *path, uint32_t from, uint32_t to)
{
    if (path->kind == PATH_STEP) {
        add_steps(walk, path, from, to);
    } else if (path->kind == PATH_SEQUENCE) {
        add_sequence(walk, path, from, to);
    } else if (path->kind == PATH_STAR || path->kind == PATH_PLUS) {
        add_repetition(walk, path, from, to);
    } else {
        if (path->kind == PATH_OPTIONAL)
            add_empty_step(walk, from, to);
        for (size_t i = 0; i < path->n_parts; i++)
            add_path(walk, path->parts[i], from, to);
    }
}

/* How well an end narrows the walks: a term, a variable that is a node of the graph, or not. */
static int selectivity(VarOrId end, const PlanPattern *others, size_t n_others)
{
    for (size_t i = 0; !end.term && i < n_others; i++)
        if (others[i].table == TABLE_GRAPH &&
            (arg_equal(others[i].s, end) || arg_equal(others[i].o, end)))
            return 1;
    return end.term ? 2 : 0;
}

PlanPattern compile_path_atom(const PlanCompiler *compiler, const Clause *clause, const Atom *atom,
                              const PlanPattern *others, size_t n_others)
{
    Walk walk = {compiler, clause};
    VarOrId s = compiler_arg(compiler, atom->s);
    VarOrId o = compiler_arg(compiler, atom->o);
    bool backwards = selectivity(o, others, n_others) > selectivity(s, others, n_others);
    VarOrId start = backwards ? o : s;

    uint32_t first = ANYWHERE;
    if (selectivity(start, others, n_others)) {
        first = new_state(&walk);
        add_start(&walk, others, start.term ? 0 : n_others, start, first);
    }
    uint32_t last = new_state(&walk);
    add_path(&walk, backwards ? path_inverse(compiler->plan->arena, atom->path) : atom->path, first,
             last);
    return in_state(last, start, backwards ? s : o);
}
