#include "rewrite/compile/schema.h"

#include "rewrite/compile/split.h"
#include "rules/datalog/filters.h"
#include "rules/datalog/keymap.h"

enum {
    /* An atom that has been solved for this many batches, as in a descent of a very deep hierarchy,
     * is solved once for all terms. */
    MAX_BATCHES = 256,
    NO_MATCHES = MAX_BATCHES + 2, /* As a number of batches: that found nothing. */
};

struct SchemaOracle {
    const RuleProgram *program;
    Budget *budget;
    const Graph *graph;
    Demand *demand; /* Made for the first goal. */
    FilterEvaluator filters;
    Id values[CLAUSE_MAX_VARIABLES]; /* For the filters. */
    KeyMap n_batches;                /* By atom. */
    GArray *goals;
    IdVec answers;
};

SchemaOracle *schema_oracle_new(const RuleProgram *program, const Graph *graph, Budget *budget)
{
    SchemaOracle *oracle = g_new(SchemaOracle, 1);
    *oracle = (SchemaOracle){
        .program = program,
        .budget = budget,
        .graph = graph,
        .filters = {.plan = program->plan, .budget = budget, .values = oracle->values},
        .n_batches.budget = budget,
        .goals = g_array_new(FALSE, FALSE, sizeof(Goal)),
        .answers.budget = budget,
    };
    return oracle;
}

void schema_oracle_free(SchemaOracle *oracle)
{
    if (!oracle)
        return;
    demand_free(oracle->demand);
    filters_clear(&oracle->filters);
    keymap_clear(&oracle->n_batches);
    g_array_unref(oracle->goals);
    idvec_clear(&oracle->answers);
    g_free(oracle);
}

Bindings bindings_new(const PlanRule *rule, uint64_t bound, Budget *budget)
{
    uint64_t all = rule_variables(rule, rule_all_atoms(rule)) | pattern_variables(&rule->head);
    size_t n_variables = all ? CLAUSE_MAX_VARIABLES - __builtin_clzll(all) : 0;
    return (Bindings){
        .rule = rule, .bound = bound, .width = n_variables + 1, .cells.budget = budget};
}

void bindings_clear(Bindings *bindings)
{
    idvec_clear(&bindings->cells);
}

Id *bindings_add(Bindings *bindings, Id tag)
{
    idvec_reserve(&bindings->cells, bindings->width);
    Id *row = bindings->cells.ids + bindings->cells.count;
    bindings->cells.count += bindings->width;
    memset(row, 0, bindings->width * sizeof(Id));
    row[bindings->width - 1] = tag;
    return row;
}

static bool solve(SchemaOracle *oracle, const Goal *goals, size_t count)
{
    if (!oracle->demand)
        oracle->demand = demand_new(oracle->program, oracle->graph, oracle->budget);
    return demand_solve(oracle->demand, goals, count);
}

/* For a goal that has been solved. Valid until the next call. */
static const IdVec *answers_to(SchemaOracle *oracle, Goal goal)
{
    oracle->answers.count = 0;
    demand_answers(oracle->demand, goal, &oracle->answers);
    const ClosurePlan *plan = oracle->program->plan;
    for (size_t i = 0; plan->generates_terms && i < oracle->answers.count; i++) {
        if (oracle->answers.ids[i] < dict_end(plan->terms))
            continue;
        budget_fail(oracle->budget,
                    g_error_new(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                "the rules make a new class or property, which a query that is "
                                "rewritten without the data cannot name"));
        oracle->answers.count = 0;
    }
    return &oracle->answers;
}

static const IdVec *solve_alone(SchemaOracle *oracle, Goal goal)
{
    solve(oracle, &goal, 1);
    return answers_to(oracle, goal);
}

static Goal open_goal(const PlanPattern *atom)
{
    return (Goal){atom->table, {atom->s.term, atom->p.term, atom->o.term}};
}

/* Counts one more batch for the atom. False if it is known to have no match at all. */
static bool may_match(SchemaOracle *oracle, const PlanPattern *atom)
{
    void **slot = keymap_put(&oracle->n_batches, (uintptr_t)atom);
    size_t n_batches = GPOINTER_TO_SIZE(*slot);
    if (n_batches == MAX_BATCHES && !solve_alone(oracle, open_goal(atom))->count)
        n_batches = NO_MATCHES;
    *slot = GSIZE_TO_POINTER(n_batches + (n_batches <= MAX_BATCHES));
    return n_batches != NO_MATCHES;
}

static void join_atom(SchemaOracle *oracle, Bindings *bindings, const PlanPattern *atom)
{
    size_t n_rows = may_match(oracle, atom) ? bindings_count(bindings) : 0;
    Goal *goals = (Goal *)g_array_set_size(oracle->goals, n_rows)->data;
    for (size_t i = 0; i < n_rows; i++)
        goals[i] = (Goal){atom->table, pattern_triple(atom, bindings_row(bindings, i))};
    if (n_rows && !solve(oracle, goals, n_rows))
        n_rows = 0;

    IdVec joined = {.budget = oracle->budget};
    const IdVec *answers = NULL;
    for (size_t i = 0; i < n_rows && (i % 1024 || !i || budget_ok(oracle->budget)); i++) {
        if (!answers || memcmp(&goals[i].key, &goals[i - 1].key, sizeof(Triple)) != 0)
            answers = answers_to(oracle, goals[i]);
        for (size_t k = 0; k < answers->count; k += 3) {
            idvec_append(&joined, bindings_row(bindings, i), bindings->width);
            Id *row = joined.ids + joined.count - bindings->width;
            if (!bindings_unify(row, atom->s, answers->ids[k]) ||
                !bindings_unify(row, atom->p, answers->ids[k + 1]) ||
                !bindings_unify(row, atom->o, answers->ids[k + 2]))
                joined.count -= bindings->width;
        }
        if (answers->count > 3 * 1024 && !budget_ok(oracle->budget))
            break;
    }
    idvec_clear(&bindings->cells);
    bindings->cells = joined;
    bindings->bound |= pattern_variables(atom);
}

static void apply_filter(SchemaOracle *oracle, Bindings *bindings, const PlanFilter *filter)
{
    size_t kept = 0, bytes = bindings->width * sizeof(Id);
    for (size_t i = 0; i < bindings_count(bindings); i++) {
        memcpy(oracle->values, bindings_row(bindings, i), bytes - sizeof(Id));
        if (filters_pass(&oracle->filters, bindings->rule, filter))
            memmove(bindings_row(bindings, kept++), bindings_row(bindings, i), bytes);
    }
    bindings->cells.count = kept * bindings->width;
}

/* Applies the filters that the bound variables decide, unless those of `earlier` did already. */
static void apply_filters(SchemaOracle *oracle, Bindings *bindings, const uint64_t *earlier)
{
    for (size_t i = 0; i < bindings->rule->n_filters; i++) {
        const PlanFilter *filter = &bindings->rule->filters[i];
        if (!(filter->variables & ~bindings->bound) && (!earlier || filter->variables & ~*earlier))
            apply_filter(oracle, bindings, filter);
    }
}

/* A bound variable narrows an atom more than a constant does, which all rows share. */
static int selectivity(const PlanPattern *atom, uint64_t bound)
{
    return (arg_variables(atom->s) & bound ? 4 : atom->s.term != NO_ID) +
           (arg_variables(atom->o) & bound ? 4 : atom->o.term != NO_ID) +
           ((arg_variables(atom->p) & bound) != 0);
}

void schema_join(SchemaOracle *oracle, Bindings *bindings, uint32_t atoms)
{
    const PlanPattern *patterns = bindings->rule->patterns;
    apply_filters(oracle, bindings, NULL);
    while (atoms && bindings->cells.count) {
        uint64_t bound = bindings->bound;
        int best = __builtin_ctz(atoms);
        for (uint32_t left = atoms; left; left &= left - 1)
            if (selectivity(&patterns[__builtin_ctz(left)], bound) >
                selectivity(&patterns[best], bound))
                best = __builtin_ctz(left);
        atoms &= ~(1U << best);
        join_atom(oracle, bindings, &patterns[best]);
        apply_filters(oracle, bindings, &bound);
    }
}

void schema_project(SchemaOracle *oracle, const PlanPattern *atom, Var var, IdVec *values)
{
    const VarOrId places[] = {atom->s, atom->p, atom->o};
    const unsigned bits[] = {GOAL_SUBJECT, GOAL_PREDICATE, GOAL_OBJECT};
    Goal goal = open_goal(atom);
    size_t wanted = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(places); i++) {
        if (!places[i].term && places[i].var == var)
            wanted = i;
        else if (!places[i].term)
            goal.ignored |= bits[i];
    }
    const IdVec *answers = solve_alone(oracle, goal);
    for (size_t i = wanted; i < answers->count; i += 3)
        idvec_push(values, answers->ids[i]);
}

bool schema_stores(SchemaOracle *oracle, Triple pattern)
{
    Goal goal = {oracle->program->stored_table, pattern,
                 (pattern.s ? 0 : GOAL_SUBJECT) | (pattern.o ? 0 : GOAL_OBJECT)};
    return solve_alone(oracle, goal)->count > 0;
}

void schema_oracle_note_reads(const SchemaOracle *oracle, ReadSet *reads)
{
    g_auto(IdVec) patterns = {0};
    if (oracle->demand)
        demand_read_set(oracle->demand, &patterns);
    read_set_add(reads, &patterns);
}
