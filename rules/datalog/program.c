#include "rules/datalog/program.h"

#include "rules/datalog/plan_steps.h"
#include "rules/datalog/redundant_rules.h"
#include "rules/datalog/restricted_tables.h"

static bool concludes(const PlanRule *rule, Id predicate)
{
    return predicate && rule->head.table == TABLE_GRAPH && rule->head.p.term == predicate;
}

typedef struct {
    bool *reached; /* By table. */
    bool grew;
} ReachedTables;

static void reach_table(const PlanPattern *atom, void *data)
{
    ReachedTables *tables = data;
    tables->grew |= !tables->reached[atom->table];
    tables->reached[atom->table] = true;
}

/* Adds copies of the plan's rules for the graph's table, and for the tables that those read. It
 * skips those that conclude the predicate `omitted`, which may be NO_ID. */
static void add_reachable_rules(Arena *arena, const ClosurePlan *plan, Id omitted, GPtrArray *rules)
{
    g_autofree bool *reached = g_new0(bool, plan->helpers->len);
    reached[TABLE_GRAPH] = true;
    for (ReachedTables tables = {reached, true}; tables.grew;) {
        tables.grew = false;
        for (size_t i = plan->rules->len; i-- > 0;) {
            const PlanRule *rule = plan_rule(plan->rules, i);
            if (reached[rule->head.table] && !concludes(rule, omitted))
                rule_walk_patterns(rule, reach_table, &tables);
        }
    }
    for (size_t i = 0; i < plan->rules->len; i++)
        if (reached[plan_rule(plan->rules, i)->head.table] &&
            !concludes(plan_rule(plan->rules, i), omitted))
            g_ptr_array_add(rules, arena_copy(arena, plan_rule(plan->rules, i), sizeof(PlanRule)));
}

static void add_axioms(Arena *arena, RuleProgram *program, GPtrArray *rules)
{
    /* Every rule of a program has a clause, for messages to name. */
    static const Clause source = {.rule = "axioms", .place = "of the rule set"};
    const GArray *axioms = program->plan->axioms;
    g_autofree Triple *triples = g_new(Triple, axioms->len);
    size_t count = 0;
    for (size_t i = 0; i < axioms->len; i++) {
        const PlanPattern *axiom = &g_array_index(axioms, PlanPattern, i);
        if (axiom->table == TABLE_GRAPH)
            triples[count++] = (Triple){axiom->s.term, axiom->p.term, axiom->o.term};
        else
            g_ptr_array_add(rules, arena_copy(arena, &(PlanRule){.clause = &source, .head = *axiom},
                                              sizeof(PlanRule)));
    }
    if (!count)
        return;
    Layer *layer = layer_new(g_steal_pointer(&triples), count, NULL, NULL);
    program->axioms = ARENA_OWN(arena, layer, layer_free);
    PlanPattern any = {.table = program->axiom_table, .s.var = 0, .p.var = 1, .o.var = 2};
    PlanRule copy = {.clause = &source,
                     .n_patterns = 1,
                     .patterns = arena_copy(arena, &any, sizeof any),
                     .head = any};
    copy.head.table = TABLE_GRAPH;
    g_ptr_array_add(rules, arena_copy(arena, &copy, sizeof copy));
}

static void add_hidden_equations(Arena *arena, const PlanEquality *equality, GPtrArray *rules)
{
    PlanPattern given = {
        .table = equality->copy_table, .s.var = 0, .p = HIDDEN_EQUATION, .o.var = 1};
    PlanRule copy = {
        .clause = equality->congruence.clauses[ROLE_SYMMETRY],
        .n_patterns = 1,
        .patterns = arena_copy(arena, &given, sizeof given),
        .head = {.table = TABLE_GRAPH, .s = given.s, .p.term = equality->predicate, .o = given.o}};
    g_ptr_array_add(rules, arena_copy(arena, &copy, sizeof copy));
}

/* Gives each rule that needs an equation with a literal an atom over COPY, which has all of those.
 * It changes no conclusion, but shows without a search that the rule is dead in most graphs. */
static void guard_literal_equations(Arena *arena, const PlanEquality *equality, GPtrArray *rules)
{
    for (size_t i = 0; i < rules->len; i++) {
        PlanRule *rule = rules->pdata[i];
        if (rule->head.table != TABLE_GRAPH || rule->steps ||
            rule->n_patterns == CLAUSE_MAX_ATOMS ||
            !congruence_needs_literal(&equality->congruence, rule->clause))
            continue;
        uint64_t unused = ~(rule_atom_variables(rule) | rule_tested_variables(rule));
        if (__builtin_popcountll(unused) < 2)
            continue;
        PlanPattern *patterns = ARENA_NEW(arena, PlanPattern, rule->n_patterns + 1);
        memcpy(patterns, rule->patterns, rule->n_patterns * sizeof *patterns);
        patterns[rule->n_patterns++] =
            (PlanPattern){.table = equality->copy_table,
                          .s.var = __builtin_ctzll(unused),
                          .p = ONLY_PREDICATE,
                          .o.var = __builtin_ctzll(unused & (unused - 1))};
        rule->patterns = patterns;
    }
}

/* A counting sort of the rules by the tables of their heads. */
static void assign_rules(Arena *arena, GArray *tables, const GPtrArray *rules)
{
    ProgramTable *all = (ProgramTable *)tables->data;
    for (size_t i = 0; i < rules->len; i++)
        all[((const PlanRule *)rules->pdata[i])->head.table].n_rules++;
    g_autofree const PlanRule ***next = g_new(const PlanRule **, tables->len);
    for (size_t i = 0; i < tables->len; i++)
        all[i].rules = next[i] = ARENA_NEW(arena, const PlanRule *, all[i].n_rules);
    for (size_t i = 0; i < rules->len; i++)
        *next[((const PlanRule *)rules->pdata[i])->head.table]++ = rules->pdata[i];
}

static RuleProgram *make_program(Arena *arena, const ClosurePlan *plan, Id omitted, bool is_merged)
{
    RuleProgram *program = ARENA_NEW(arena, RuleProgram, 1);
    uint32_t n_planned = plan->helpers->len;
    *program = (RuleProgram){.plan = plan, .stored_table = n_planned, .axiom_table = n_planned + 1};
    g_autoptr(GArray) tables = g_array_new(FALSE, FALSE, sizeof(ProgramTable));
    for (uint32_t i = 0; i <= program->axiom_table; i++) {
        ProgramTable table = {.base = i < n_planned ? i : TABLE_GRAPH,
                              .stored = i == TABLE_GRAPH || i == program->stored_table,
                              .given =
                                  i == program->axiom_table || plan_is_equality_table(plan, i)};
        g_array_append_val(tables, table);
    }
    g_autoptr(GPtrArray) rules = g_ptr_array_new();
    add_reachable_rules(arena, plan, omitted, rules);
    remove_redundant_rules(rules);
    if (is_merged)
        guard_literal_equations(arena, plan->equality, rules);
    add_axioms(arena, program, rules);
    if (omitted)
        add_hidden_equations(arena, plan->equality, rules);
    assign_rules(arena, tables, rules);
    restrict_tables(arena, tables, rules);
    program->n_tables = tables->len;
    program->tables = arena_copy(arena, tables->data, tables->len * sizeof(ProgramTable));
    return program;
}

const RuleProgram *rule_program_new(Arena *arena, const ClosurePlan *plan)
{
    plan = plan_over_representatives(plan);
    RuleProgram *program = make_program(
        arena, plan, plan->equality ? plan->equality->predicate : NO_ID, plan->equality != NULL);
    program->with_equations = plan->equality ? make_program(arena, plan, NO_ID, false) : NULL;
    return program;
}

const RuleProgram *rule_program_as_written(Arena *arena, const ClosurePlan *plan)
{
    return make_program(arena, plan, NO_ID, false);
}

const RuleProgram *rule_program_of_equations(Arena *arena, const ClosurePlan *plan)
{
    return make_program(arena, plan->quotient, NO_ID, true);
}
