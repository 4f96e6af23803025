#include "rewrite/compile/split.h"

uint64_t rule_variables(const PlanRule *rule, uint32_t atoms)
{
    uint64_t variables = 0;
    for (; atoms; atoms &= atoms - 1)
        variables |= pattern_variables(&rule->patterns[__builtin_ctz(atoms)]);
    return variables;
}

static uint64_t parameters_of(const SplitProgram *split, const PlanPattern *pattern, uint32_t base)
{
    bool has_class = base == TABLE_GRAPH && pattern->p.term == split->type;
    return arg_variables(pattern->p) | (has_class ? arg_variables(pattern->o) : 0);
}

static uint64_t atom_parameters(const SplitProgram *split, const PlanPattern *pattern)
{
    return parameters_of(split, pattern, split->program->tables[pattern->table].base);
}

/* Grows the schema atoms from the parameters: forward along any atom, and backward to a subject
 * that is not an instance. */
static uint32_t find_schema_atoms(const SplitProgram *split, const PlanRule *rule,
                                  uint64_t parameters)
{
    uint64_t instances = arg_variables(rule->head.s);
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (atom_parameters(split, &rule->patterns[i]))
            instances |= pattern_variables(&rule->patterns[i]);
    instances &= ~parameters;

    uint32_t atoms = 0;
    uint64_t known = parameters;
    for (bool grew = true; grew;) {
        grew = false;
        for (size_t i = 0; i < rule->n_patterns; i++) {
            const PlanPattern *pattern = &rule->patterns[i];
            uint64_t s = arg_variables(pattern->s), o = arg_variables(pattern->o);
            if (atoms >> i & 1U || atom_parameters(split, pattern) ||
                split->program->tables[pattern->table].given ||
                !(s & known || (o & known && !(s & instances))))
                continue;
            atoms |= 1U << i;
            known |= s | o;
            grew = true;
        }
    }
    return atoms;
}

static const PlanPattern *find_hierarchy(const SplitProgram *split, const PlanRule *rule)
{
    const PlanPattern *head = &rule->head;
    for (size_t i = 0; i < 2 && rule->n_patterns == 2 && !rule->n_filters && !rule->steps; i++) {
        const PlanPattern *edge = &rule->patterns[i], *data = &rule->patterns[1 - i];
        uint64_t ends = arg_variables(data->p) | arg_variables(head->p);
        if (split_is_on_graph(split, edge) && split_is_on_graph(split, data) && edge->p.term &&
            edge->p.term != split->type && pattern_variables(edge) == ends &&
            arg_equal(data->s, head->s) && arg_equal(data->o, head->o) &&
            __builtin_popcountll(ends | pattern_variables(head)) == 4)
            return edge;
    }
    return NULL;
}

static SplitRule split_rule(const SplitProgram *split, const PlanRule *rule, uint32_t base)
{
    SplitRule result = {.rule = rule, .parameters = parameters_of(split, &rule->head, base)};
    uint32_t axioms = 0;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        uint32_t table = rule->patterns[i].table;
        result.parameters |= atom_parameters(split, &rule->patterns[i]);
        if (table == split->program->axiom_table)
            axioms |= 1U << i;
        else if (split->program->tables[table].given)
            result.given_atoms |= 1U << i;
    }
    result.schema_atoms = axioms | find_schema_atoms(split, rule, result.parameters);
    result.hierarchy = base == TABLE_GRAPH ? find_hierarchy(split, rule) : NULL;
    return result;
}

static SplitTable split_table(const SplitProgram *split, const ProgramTable *table, Arena *arena)
{
    SplitRule *rules = ARENA_NEW(arena, SplitRule, table->n_rules);
    for (size_t i = 0; i < table->n_rules; i++)
        rules[i] = split_rule(split, table->rules[i], table->base);
    return (SplitTable){table->n_rules, rules};
}

static bool makes_node_of_predicate(const SplitProgram *split, const PlanRule *rule, uint32_t base)
{
    uint64_t predicates = 0, nodes = 0;
    for (size_t i = 0; i < rule->n_patterns; i++) {
        const PlanPattern *pattern = &rule->patterns[i];
        if (split_is_on_graph(split, pattern)) {
            predicates |= arg_variables(pattern->p);
            nodes |= arg_variables(pattern->s) | arg_variables(pattern->o);
        }
    }
    uint64_t placed = base == TABLE_GRAPH
                          ? arg_variables(rule->head.s) | arg_variables(rule->head.o)
                          : pattern_variables(&rule->head);
    return (placed & predicates & ~nodes) != 0;
}

static const FrozenSet *freeze(Arena *arena, const IdVec *ids)
{
    return ARENA_OWN(arena, frozen_set_new(ids->ids, ids->count), frozen_set_unref);
}

/* `table` is the plan's. Any place of a helper may end up as a node. */
static void note_constants(const SplitProgram *split, const PlanPattern *head, size_t table,
                           IdVec *constants, IdVec *nodes)
{
    const Id terms[] = {head->s.term, head->p.term, head->o.term};
    const char *helper = split->program->plan->helpers->pdata[table];
    for (size_t i = 0; i < G_N_ELEMENTS(terms); i++) {
        if (!terms[i] || (i == 1 && table != TABLE_GRAPH && !helper))
            continue;
        idvec_push(constants, terms[i]);
        if (i != 1 || table != TABLE_GRAPH)
            idvec_push(nodes, terms[i]);
    }
}

static void collect_terms(SplitProgram *split, Arena *arena)
{
    const RuleProgram *program = split->program;
    g_auto(IdVec) predicates = {0};
    g_auto(IdVec) constants = {0};
    g_auto(IdVec) nodes = {0};
    for (size_t i = 0; i < program->plan->axioms->len; i++) {
        const PlanPattern *axiom = &g_array_index(program->plan->axioms, PlanPattern, i);
        note_constants(split, axiom, axiom->table, &constants, &nodes);
    }
    for (size_t t = 0; t < program->plan->helpers->len; t++) {
        for (size_t r = 0; r < split->tables[t].n_rules; r++) {
            const SplitRule *rule = &split->tables[t].rules[r];
            note_constants(split, &rule->rule->head, t, &constants, &nodes);
            split->computes_nodes |=
                (pattern_variables(&rule->rule->head) & ~rule_atom_variables(rule->rule)) != 0;
            split->predicates_become_nodes |= makes_node_of_predicate(split, rule->rule, t);
            for (uint32_t atoms = rule->schema_atoms; atoms; atoms &= atoms - 1) {
                const PlanPattern *atom = &rule->rule->patterns[__builtin_ctz(atoms)];
                if (split_is_on_graph(split, atom) && atom->p.term && atom->p.term != split->type)
                    idvec_push(&predicates, atom->p.term);
            }
        }
    }
    split->schema_predicates = freeze(arena, &predicates);
    split->head_constants = freeze(arena, &constants);
    split->node_constants = freeze(arena, &nodes);
}

const SplitProgram *split_program_new(Arena *arena, const RuleProgram *program, Id type)
{
    SplitProgram *split = ARENA_NEW(arena, SplitProgram, 1);
    SplitTable *tables = ARENA_NEW(arena, SplitTable, program->n_tables);
    *split = (SplitProgram){.program = program, .type = type ? type : UINT32_MAX, .tables = tables};
    for (size_t i = 0; i < program->n_tables; i++)
        tables[i] = split_table(split, &program->tables[i], arena);

    const SplitTable *graph = &tables[TABLE_GRAPH];
    const SplitRule **hierarchies = ARENA_NEW(arena, const SplitRule *, graph->n_rules);
    for (size_t i = 0; i < graph->n_rules; i++)
        if (graph->rules[i].hierarchy)
            hierarchies[split->n_hierarchies++] = &graph->rules[i];
    split->hierarchies = hierarchies;
    collect_terms(split, arena);
    return split;
}
