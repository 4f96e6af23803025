#include "rules/datalog/quotient_plan.h"

#include "rules/datalog/plan_steps.h"

enum {
    MAX_JOINED_VARIABLES = 8, /* A rule with k of them has 2^k - 1 variants. */
};

typedef struct {
    const PlanCompiler *compiler;
    const ClosurePlan *written;
    PlanEquality *equality;
    uint8_t *name_columns; /* For each table, a bit for each column. */
} Rewriter;

static bool is_name_column(const Rewriter *rewriter, const PlanPattern *pattern, TriplePlace column)
{
    return rewriter->name_columns[pattern->table] >> column & 1U;
}

/* The pattern's variables in its name columns, or else in its other ones. */
static uint64_t variables_in(const Rewriter *rewriter, const PlanPattern *pattern, bool names)
{
    uint64_t variables = 0;
    for (TriplePlace column = 0; column < N_PLACES; column++)
        if (is_name_column(rewriter, pattern, column) == names)
            variables |= arg_variables(pattern_arg(pattern, column));
    return variables;
}

static uint64_t repeated_variables(const PlanPattern *pattern)
{
    uint64_t s = arg_variables(pattern->s), p = arg_variables(pattern->p);
    return (s & p) | ((s | p) & arg_variables(pattern->o));
}

/* Whether the filter gives the same result for all names of a class. */
static bool is_invariant(const Rewriter *rewriter, const PlanFilter *filter)
{
    return rewriter->equality->congruence.excludes_literals && filter->expr &&
           (literal_test_variable(filter->expr, false) ||
            literal_test_variable(filter->expr, true));
}

/* Whether the filter is `!sameTerm(?x, ?y)` in a rule that makes ?x and ?y equal. For two names of
 * one class that conclusion is known already. */
static bool only_avoids_reflexivity(const Rewriter *rewriter, const PlanRule *rule,
                                    const PlanFilter *filter)
{
    const PlanPattern *head = &rule->head;
    return !filter->expr && head->table == TABLE_GRAPH &&
           head->p.term == rewriter->equality->predicate &&
           __builtin_popcountll(filter->variables) == 2 &&
           pattern_variables(head) == filter->variables;
}

static uint64_t name_variables(const Rewriter *rewriter, const PlanRule *rule)
{
    uint64_t names = variables_in(rewriter, &rule->head, true), literals = 0;
    if (rule->steps)
        names |= rule->steps->variables;
    if (rule->head.table != TABLE_GRAPH)
        names |= repeated_variables(&rule->head);
    for (size_t i = 0; i < rule->n_patterns; i++)
        names |= variables_in(rewriter, &rule->patterns[i], true);
    for (const PlanFilter *filter = rule->filters; filter < rule->filters + rule->n_filters;
         filter++) {
        if (is_invariant(rewriter, filter))
            literals |= literal_test_variable(filter->expr, false);
        else if (!only_avoids_reflexivity(rewriter, rule, filter))
            names |= filter->variables;
    }
    return names & ~literals; /* A literal then has no other name. */
}

/* Marks the columns in which a head has a constant or one of `names`. Returns whether one is new.
 */
static bool mark_columns(const Rewriter *rewriter, const PlanPattern *head, uint64_t names)
{
    uint8_t *columns = &rewriter->name_columns[head->table], before = *columns;
    for (TriplePlace column = 0; column < N_PLACES && head->table != TABLE_GRAPH; column++) {
        VarOrId arg = pattern_arg(head, column);
        if (arg.term || arg_variables(arg) & names)
            *columns |= 1U << column;
    }
    return *columns != before;
}

/* A least fixpoint, since a name column makes name variables in the rules that use it. */
static void find_name_columns(const Rewriter *rewriter)
{
    const ClosurePlan *written = rewriter->written;
    for (size_t i = 0; i < written->axioms->len; i++)
        mark_columns(rewriter, &g_array_index(written->axioms, PlanPattern, i), 0);
    for (bool changed = true; changed;) {
        changed = false;
        for (size_t i = 0; i < written->rules->len; i++) {
            const PlanRule *rule = plan_rule(written->rules, i);
            changed |= mark_columns(rewriter, &rule->head, name_variables(rewriter, rule));
        }
    }
}

static void list_constants(const Rewriter *rewriter, const PlanPattern *pattern, IdVec *constants)
{
    for (TriplePlace column = 0; column < N_PLACES; column++)
        if (pattern_arg(pattern, column).term && !is_name_column(rewriter, pattern, column))
            idvec_push(constants, pattern_arg(pattern, column).term);
}

typedef struct {
    const Rewriter *rewriter;
    IdVec *constants;
} ConstantList;

static void list_read_constants(const PlanPattern *atom, void *data)
{
    const ConstantList *list = data;
    list_constants(list->rewriter, atom, list->constants);
}

static void find_constants(const Rewriter *rewriter)
{
    const ClosurePlan *written = rewriter->written;
    g_auto(IdVec) all = {0}, read = {0};
    for (size_t i = 0; i < written->axioms->len; i++)
        list_constants(rewriter, &g_array_index(written->axioms, PlanPattern, i), &all);
    for (size_t i = 0; i < written->rules->len; i++) {
        const PlanRule *rule = plan_rule(written->rules, i);
        list_constants(rewriter, &rule->head, &all);
        rule_walk_patterns(rule, list_read_constants, &(ConstantList){rewriter, &read});
    }
    idvec_append(&all, read.ids, read.count);
    all.count = ids_sort_unique(all.ids, all.count);

    Arena *arena = rewriter->compiler->plan->arena;
    bool *is_read = ARENA_NEW(arena, bool, all.count);
    for (size_t i = 0; i < read.count; i++)
        is_read[ids_lower_bound(all.ids, 0, all.count, read.ids[i])] = true;
    rewriter->equality->n_constants = all.count;
    rewriter->equality->constants = arena_copy(arena, all.ids, all.count * sizeof(Id));
    rewriter->equality->is_read = is_read;
}

static PlanRule derived_from(const Rewriter *rewriter, const PlanRule *written)
{
    PlanRule rule = *written;
    rule.written = written;
    rule.exact_variables = name_variables(rewriter, written);
    for (size_t i = 0; i < written->n_filters; i++)
        if (!is_invariant(rewriter, &written->filters[i]))
            rule.exact_variables |= written->filters[i].variables;
    return rule;
}

static void add_rule(const Rewriter *rewriter, PlanRule rule)
{
    compiler_add_rule(rewriter->compiler, rewriter->compiler->plan->rules, rule);
}

static void add_copy_rule(const Rewriter *rewriter, const PlanRule *written)
{
    PlanPattern patterns[] = {written->patterns[0], written->patterns[1]};
    PlanPattern *link = &patterns[patterns[0].p.term ? 0 : 1];
    link->table = rewriter->equality->copy_table;
    link->p = ONLY_PREDICATE;
    PlanRule rule = derived_from(rewriter, written);
    rule.purpose = PURPOSE_COPY;
    rule.patterns = patterns;
    add_rule(rewriter, rule);
}

/* Puts `representative` in place of `name`, outside the name columns. */
static void substitute(const Rewriter *rewriter, PlanPattern *pattern, VarOrId name,
                       VarOrId representative)
{
    VarOrId *args[N_PLACES] = {&pattern->s, &pattern->p, &pattern->o};
    for (TriplePlace column = 0; column < N_PLACES; column++)
        if (arg_equal(*args[column], name) && !is_name_column(rewriter, pattern, column))
            *args[column] = representative;
}

/* Appends a variant of `base`. The atoms over ALIAS come first, so that it is soon found dead while
 * that is empty. */
static void add_variant(const Rewriter *rewriter, const PlanRule *base, uint64_t aliased,
                        uint64_t unused, GArray *rules)
{
    PlanPattern patterns[CLAUSE_MAX_ATOMS];
    size_t n_aliases = __builtin_popcountll(aliased);
    PlanRule rule = *base;
    rule.purpose = PURPOSE_ALIAS;
    rule.n_patterns += n_aliases;
    rule.patterns = patterns;
    for (size_t i = 0; i < base->n_patterns; i++)
        patterns[n_aliases + i] = base->patterns[i];
    for (size_t i = 0; i < n_aliases; i++, aliased &= aliased - 1, unused &= unused - 1) {
        VarOrId name = {.var = __builtin_ctzll(aliased)};
        VarOrId representative = {.var = __builtin_ctzll(unused)};
        patterns[i] = (PlanPattern){.table = rewriter->equality->alias_table,
                                    .s = name,
                                    .p = ONLY_PREDICATE,
                                    .o = representative};
        for (size_t k = n_aliases; k < rule.n_patterns; k++)
            substitute(rewriter, &patterns[k], name, representative);
        substitute(rewriter, &rule.head, name, representative);
    }
    if (base->steps) {
        PlanSteps *steps =
            arena_copy(rewriter->compiler->plan->arena, base->steps, sizeof *base->steps);
        steps->conclusion = rule.head;
        rule.steps = steps;
    }
    compiler_add_rule(rewriter->compiler, rules, rule);
}

/* Appends the variants of `base`, in which the variables of `given` are names too. */
static bool add_variants(const Rewriter *rewriter, const PlanRule *base, uint64_t given,
                         GArray *rules)
{
    uint64_t used = given | rule_atom_variables(base) | rule_tested_variables(base);
    uint64_t joined = variables_in(rewriter, &base->head, false) & ~rule_computed_variables(base);
    for (size_t i = 0; i < base->n_patterns; i++)
        joined |= variables_in(rewriter, &base->patterns[i], false);
    joined &= name_variables(rewriter, base) | given;
    int count = __builtin_popcountll(joined);
    if (count > MAX_JOINED_VARIABLES || count > __builtin_popcountll(~used) ||
        base->n_patterns + count > CLAUSE_MAX_ATOMS)
        return false;
    for (uint64_t subset = joined; subset; subset = (subset - 1) & joined)
        add_variant(rewriter, base, subset, ~used, rules);
    return true;
}

/* Gives the branches of the rule's steps their variants. A step that counts needs every name. */
static bool add_nested_variants(const Rewriter *rewriter, PlanRule *rule)
{
    if (!rule->steps)
        return true;
    Arena *arena = rewriter->compiler->plan->arena;
    PlanSteps *steps = arena_copy(arena, rule->steps, sizeof *steps);
    PlanStep *items = arena_copy(arena, steps->items, steps->count * sizeof *items);
    steps->items = items;
    rule->steps = steps;
    for (PlanStep *step = items; step < items + steps->count; step++) {
        g_autoptr(GArray) branches = g_array_new(FALSE, FALSE, sizeof(PlanRule));
        for (size_t i = 0; i < step->n_branches; i++) {
            PlanRule base = step->branches[i];
            base.written = &step->branches[i];
            uint64_t names = step->source->inputs | step_keys(step->source) |
                             (step_counts_matches(step->source) ? base.exact_variables : 0);
            if (!add_nested_variants(rewriter, &base))
                return false;
            g_array_append_val(branches, base);
            if (!add_variants(rewriter, &base, names, branches))
                return false;
        }
        step->n_branches = branches->len;
        step->branches = arena_copy(arena, branches->data, branches->len * sizeof(PlanRule));
    }
    return true;
}

bool quotient_plan_build(const PlanCompiler *quotient, const ClosurePlan *written,
                         const Congruence *congruence)
{
    ClosurePlan *plan = quotient->plan;
    for (size_t i = plan->helpers->len; i < written->helpers->len; i++)
        compiler_add_table(quotient, written->helpers->pdata[i]);
    g_array_append_vals(plan->axioms, written->axioms->data, written->axioms->len);
    plan->n_filters = written->n_filters;
    plan->rejected_below = written->rejected_below;

    PlanEquality *equality = ARENA_NEW(plan->arena, PlanEquality, 1);
    plan->equality = equality;
    equality->congruence = *congruence;
    equality->predicate = compiler_arg(quotient, (VarOrTerm){congruence->predicate}).term;
    equality->copy_table = compiler_add_table(quotient, NULL);
    equality->alias_table = compiler_add_table(quotient, NULL);

    g_autofree uint8_t *name_columns = g_new0(uint8_t, plan->helpers->len);
    Rewriter rewriter = {.compiler = quotient,
                         .written = written,
                         .equality = equality,
                         .name_columns = name_columns};
    find_name_columns(&rewriter);
    find_constants(&rewriter);
    g_autoptr(GArray) variants = g_array_new(FALSE, FALSE, sizeof(PlanRule));
    for (size_t i = 0; i < written->rules->len; i++) {
        const PlanRule *rule = plan_rule(written->rules, i);
        PlanRule base = derived_from(&rewriter, rule);
        if (!add_nested_variants(&rewriter, &base) || !add_variants(&rewriter, &base, 0, variants))
            return false;
        CongruenceRole role = congruence_role(congruence, rule->clause);
        if (role <= ROLE_OBJECT)
            add_copy_rule(&rewriter, rule);
        else if (role != ROLE_TRANSITIVITY)
            add_rule(&rewriter, base);
    }
    g_array_append_vals(plan->rules, variants->data, variants->len);
    return true;
}
