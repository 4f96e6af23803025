/* Property paths as linear Datalog rules, so that they follow inferred triples as those appear.
 *
 * Each state of the path's NFA (nfa.h) is a table, which holds (start, node) when a walk from
 * `start` is in that state at `node`. Each transition is a rule, or one for each predicate that it
 * lists. As with magic sets, walks start only from the terms that the rest of the rule allows. The
 * tables hold O(starts * nodes * states) facts.
 *
 * Example: `?l a :List ; rdf:rest* ?m` becomes `?l a :List . C(?l, ?m)`, with the rules
 * `?l a :List => A(?l, ?l)`, `A => B`, `B(?l, ?x) . ?x rdf:rest ?y => B(?l, ?y)` and `B => C`. */
#include "rules/datalog/plan_paths.h"

#include "engine/algebra/nfa.h"

/* A start state with no table: every subject and object of the graph starts a walk. */
#define ANYWHERE UINT32_MAX

static const VarOrId START = {.var = 0}, FROM = {.var = 1}, TO = {.var = 2}, PREDICATE = {.var = 3};

typedef struct {
    const PlanCompiler *compiler;
    const Clause *clause;
} PathCompiler;

static PlanPattern in_state(uint32_t state, VarOrId start, VarOrId node)
{
    return (PlanPattern){.table = state, .s = start, .p = ONLY_PREDICATE, .o = node};
}

static uint32_t new_state(const PathCompiler *paths)
{
    return compiler_add_table(paths->compiler, NULL);
}

static void add_rule(const PathCompiler *paths, PlanRule rule)
{
    rule.clause = paths->clause;
    compiler_add_rule(paths->compiler, paths->compiler->plan->rules, rule);
}

static void add_start(const PathCompiler *paths, const PlanPattern *patterns, size_t count,
                      VarOrId start, uint32_t state)
{
    add_rule(paths, (PlanRule){.purpose = PURPOSE_PATH_START,
                               .n_patterns = count,
                               .patterns = patterns,
                               .head = in_state(state, start, start)});
}

static void add_epsilon(const PathCompiler *paths, uint32_t from, uint32_t to)
{
    if (from == ANYWHERE) {
        PlanPattern any = {.table = TABLE_GRAPH, .s = FROM, .p = PREDICATE, .o = TO};
        add_start(paths, &any, 1, FROM, to);
        add_start(paths, &any, 1, TO, to);
        return;
    }
    PlanPattern before = in_state(from, START, TO);
    add_rule(paths, (PlanRule){.purpose = PURPOSE_PATH_STEP,
                               .n_patterns = 1,
                               .patterns = &before,
                               .head = in_state(to, START, TO)});
}

static void add_step(const PathCompiler *paths, PlanRule rule, const Path *step, VarOrId predicate,
                     uint32_t from, uint32_t to)
{
    PlanPattern patterns[] = {
        in_state(from, START, FROM),
        {.table = TABLE_GRAPH,
         .s = step->inverse ? TO : FROM,
         .p = predicate,
         .o = step->inverse ? FROM : TO},
    };
    rule.purpose = PURPOSE_PATH_STEP;
    rule.n_patterns = from == ANYWHERE ? 1 : 2;
    rule.patterns = from == ANYWHERE ? &patterns[1] : patterns;
    rule.head = in_state(to, from == ANYWHERE ? FROM : START, TO);
    add_rule(paths, rule);
}

/* A SPARQL step is a set of predicates, or a negated set. */
static void add_steps(const PathCompiler *paths, const Path *step, uint32_t from, uint32_t to)
{
    const Test *listed = step->test->kind == TEST_NOT ? step->test->tests[0] : step->test;
    bool negated = step->test->kind != TEST_TERMS;
    g_autofree PlanFilter *filters = g_new(PlanFilter, listed->count);
    for (size_t i = 0; i < listed->count; i++) {
        VarOrId term = compiler_arg(paths->compiler, (VarOrTerm){listed->terms[i]});
        filters[i] = (PlanFilter){arg_variables(PREDICATE), PREDICATE, term};
        if (!negated)
            add_step(paths, (PlanRule){0}, step, term, from, to);
    }
    if (negated)
        add_step(paths, (PlanRule){.n_filters = listed->count, .filters = filters}, step, PREDICATE,
                 from, to);
}

/* Adds the rules for a path from the state `first`, and returns the accepting state. */
static uint32_t add_path(const PathCompiler *paths, const Path *path, uint32_t first)
{
    /* An epsilon transition out of ANYWHERE copies every node, so a leading `p+` avoids it. */
    unsigned unroll = NFA_UNROLL_STEPS | (first == ANYWHERE ? NFA_UNROLL_LEADING : 0);
    Nfa nfa = nfa_from_path(paths->compiler->plan->arena, path, unroll);
    g_autofree uint32_t *tables = g_new(uint32_t, nfa.n_states);
    for (uint32_t state = 0; state < nfa.n_states; state++)
        tables[state] = state == NFA_START ? first : new_state(paths);
    for (size_t i = 0; i < nfa.n_transitions; i++) {
        NfaTransition transition = nfa.transitions[i];
        if (transition.step)
            add_steps(paths, transition.step, tables[transition.from], tables[transition.to]);
        else
            add_epsilon(paths, tables[transition.from], tables[transition.to]);
    }
    return tables[NFA_ACCEPT];
}

/* How well an end restricts the walks: 2 for a term, 1 for a variable that another atom binds to a
 * node of the graph, else 0. */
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
    PathCompiler paths = {compiler, clause};
    VarOrId s = compiler_arg(compiler, atom->s);
    VarOrId o = compiler_arg(compiler, atom->o);
    bool backwards = selectivity(o, others, n_others) > selectivity(s, others, n_others);
    VarOrId start = backwards ? o : s;

    uint32_t first = ANYWHERE;
    if (selectivity(start, others, n_others)) {
        first = new_state(&paths);
        add_start(&paths, others, start.term ? 0 : n_others, start, first);
    }
    const Path *path = backwards ? path_inverse(compiler->plan->arena, atom->path) : atom->path;
    uint32_t last = add_path(&paths, path, first);
    return in_state(last, start, backwards ? s : o);
}
