/* A walk's two rules get a guard, NEEDED(cell), which is passed down the list as in magic sets. The
 * rules that read the walk stay, and are dormant while it is empty. A list is needed if it is too
 * long to unfold, if any list branches, or if a reader that cannot be unfolded matches apart from
 * the walk. Each unfolded rule is dormant until there is a list of its length.
 *
 * Example: with only keys of two properties, one rule compares both properties of two individuals,
 * and the walk derives nothing. */
#include "rules/datalog/unfolded_plan.h"

#include "rules/datalog/list_unfolding.h"
#include "rules/datalog/plan_steps.h"
#include "rules/datalog/rule_shapes.h"

typedef struct {
    const PlanCompiler *compiler;
    ListWalk walk;
    uint32_t needed;  /* The table of (cell, ONLY_PREDICATE, ONLY_PREDICATE). */
    uint32_t lengths; /* A predicate for each unfolded rule, with a fact once it has a list. */
    Id n_lengths;
} Unfolder;

static PlanPattern unary(uint32_t table, VarOrId subject)
{
    return (PlanPattern){.table = table, .s = subject, .p = ONLY_PREDICATE, .o = ONLY_PREDICATE};
}

/* Adds the rule, with `guard` as its first atom unless that is NULL. */
static void add_rule(const Unfolder *unfolder, PlanRule rule, const PlanPattern *guard)
{
    PlanPattern patterns[CLAUSE_MAX_ATOMS + 1];
    if (guard) {
        patterns[0] = *guard;
        memcpy(patterns + 1, rule.patterns, rule.n_patterns * sizeof *patterns);
        rule.n_patterns++;
        rule.patterns = patterns;
    }
    compiler_add_rule(unfolder->compiler, unfolder->compiler->plan->optimised_rules, rule);
}

/* Adds `guard . the rule's atoms for cell => head`. */
static void add_cell_rule(const Unfolder *unfolder, const PlanRule *rule, VarOrId cell,
                          PlanPattern guard, PlanPattern head)
{
    PlanPattern atoms[CLAUSE_MAX_ATOMS];
    PlanRule cells = {.clause = rule->clause, .patterns = atoms, .head = head};
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (is_cell_atom(&rule->patterns[i], cell))
            atoms[cells.n_patterns++] = rule->patterns[i];
    add_rule(unfolder, cells, &guard);
}

static void add_walk(const Unfolder *unfolder)
{
    const PlanRule *step = unfolder->walk.step, *last = unfolder->walk.last;
    PlanPattern guard = unary(unfolder->needed, last->head.p);
    add_rule(unfolder, *last, &guard);
    guard.s = step->head.p;
    add_rule(unfolder, *step, &guard);
    add_cell_rule(unfolder, step, step->head.p, guard,
                  unary(unfolder->needed, step->patterns[unfolder->walk.recursive].p));
    PlanRule tests[CLAUSE_MAX_ATOMS];
    for (size_t i = list_walk_branch_tests(unfolder->compiler->plan->arena, &unfolder->walk, tests);
         i-- > 0;) {
        tests[i].head = unary(TABLE_BRANCHING, ONLY_PREDICATE);
        tests[i].purpose = PURPOSE_UNFOLDED;
        add_rule(unfolder, tests[i], NULL);
    }
}

static void add_unfolded(Unfolder *unfolder, const PlanRule *reader, VarOrId list)
{
    PlanPattern needed = unary(unfolder->needed, list);
    add_cell_rule(unfolder, reader, list, unary(TABLE_BRANCHING, ONLY_PREDICATE), needed);
    UnfoldedRule rules[CLAUSE_MAX_ATOMS];
    size_t count =
        list_walk_unfold(unfolder->compiler->plan->arena, &unfolder->walk, reader, rules);
    for (size_t i = 0; i < count; i++) {
        rules[i].rule.purpose = PURPOSE_UNFOLDED;
        PlanPattern length = unary(unfolder->lengths, ONLY_PREDICATE);
        length.p.term = ++unfolder->n_lengths;
        PlanRule cells = rules[i].rule;
        cells.n_patterns = rules[i].n_cell_atoms;
        cells.n_filters = 0;
        cells.head = i + 1 < count ? length : needed;
        add_rule(unfolder, cells, NULL);
        if (i + 1 < count)
            add_rule(unfolder, rules[i].rule, &length);
    }
}

/* The variables of the atoms that are not on the table. */
static uint64_t variables_outside(const PlanRule *rule, uint32_t table)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < rule->n_patterns; i++)
        variables |= rule->patterns[i].table == table ? 0 : pattern_variables(&rule->patterns[i]);
    return variables;
}

typedef struct {
    uint32_t table;
    bool is_read;
} TableSearch;

static void note_table(const PlanPattern *atom, void *data)
{
    TableSearch *search = data;
    search->is_read |= atom->table == search->table;
}

static bool reads_table(const PlanRule *rule, uint32_t table)
{
    TableSearch search = {table};
    rule_walk_patterns(rule, note_table, &search);
    return search.is_read;
}

/* Makes a reader need its lists wherever the rest of its body matches. */
static void add_demands(const Unfolder *unfolder, const PlanRule *reader)
{
    uint32_t table = unfolder->walk.table;
    PlanPattern atoms[CLAUSE_MAX_ATOMS];
    g_autofree PlanFilter *filters = g_new(PlanFilter, reader->n_filters);
    PlanRule rest = {.clause = reader->clause, .patterns = atoms, .filters = filters};
    for (size_t i = 0; i < reader->n_patterns; i++)
        if (reader->patterns[i].table != table)
            atoms[rest.n_patterns++] = reader->patterns[i];
    for (size_t i = 0; i < reader->n_filters; i++)
        if (!(reader->filters[i].variables & ~variables_outside(reader, table)))
            filters[rest.n_filters++] = reader->filters[i];
    for (size_t i = 0; i < reader->n_patterns; i++) {
        PlanPattern needed = unary(unfolder->needed, reader->patterns[i].p);
        if (reader->patterns[i].table == table && !pattern_equal(&needed, &rest.head)) {
            rest.head = needed;
            add_rule(unfolder, rest, NULL);
        }
    }
}

/* Whether the table is a list walk, whose readers all say which lists they need. */
static bool find_walk(const ClosurePlan *plan, const GArray *rules, uint32_t table, ListWalk *walk)
{
    const PlanRule *own[2];
    size_t count = 0;
    for (size_t i = 0; i < rules->len; i++) {
        const PlanRule *rule = plan_rule(rules, i);
        if (rule->steps && reads_table(rule, table))
            return false;
        if (rule->head.table == table && count++ < G_N_ELEMENTS(own))
            own[count - 1] = rule;
        for (size_t k = 0; k < rule->n_patterns; k++)
            if (rule->patterns[k].table == table &&
                (rule->n_patterns > CLAUSE_MAX_ATOMS ||
                 arg_variables(rule->patterns[k].p) & ~variables_outside(rule, table)))
                return false;
    }
    for (size_t i = 0; i < plan->axioms->len; i++)
        if (g_array_index(plan->axioms, PlanPattern, i).table == table)
            return false;
    return count == G_N_ELEMENTS(own) && list_walk_find(table, own[0], own[1], walk);
}

/* The report of a contradiction matches its rule as written, and the reduction must know what a
 * chain rule derived. So neither is unfolded. */
static void unfold_table(const PlanCompiler *compiler, uint32_t table)
{
    Unfolder unfolder = {compiler};
    if (!find_walk(compiler->plan, compiler->plan->optimised_rules, table, &unfolder.walk))
        return;
    idvec_push(&compiler->plan->unfolded, table);
    unfolder.needed = compiler_add_table(compiler, NULL);
    unfolder.lengths = compiler_add_table(compiler, NULL);
    g_autoptr(GArray) rules = compiler->plan->optimised_rules;
    compiler->plan->optimised_rules = g_array_new(FALSE, FALSE, sizeof(PlanRule));
    add_walk(&unfolder);
    for (size_t i = 0; i < rules->len; i++) {
        const PlanRule *rule = plan_rule(rules, i);
        if (rule->head.table == table)
            continue;
        g_array_append_vals(compiler->plan->optimised_rules, rule, 1);
        const PlanPattern *atom = list_walk_reader(&unfolder.walk, rule);
        if (atom && rule->head.table != TABLE_CONTRADICTED && rule->purpose != PURPOSE_CHAIN)
            add_unfolded(&unfolder, rule, atom->p);
        else if (reads_table(rule, table))
            add_demands(&unfolder, rule);
    }
}

void unfold_list_walks(const PlanCompiler *compiler)
{
    const GPtrArray *helpers = compiler->plan->helpers;
    for (uint32_t table = N_FIXED_TABLES; table < helpers->len; table++)
        if (helpers->pdata[table])
            unfold_table(compiler, table);
}
