#include "rewrite/compile/derived.h"

static void follow_edges(const SplitRule *rule, SchemaOracle *oracle, bool upward, IdSet *reached,
                         Range level, IdVec *edges)
{
    const PlanPattern *atom = rule->hierarchy;
    Var above = rule->rule->head.p.var;
    Var below = atom->s.var == above ? atom->o.var : atom->s.var;
    Var from = upward ? below : above, to = upward ? above : below;
    g_auto(Bindings) rows = bindings_new(rule->rule, UINT64_C(1) << from, reached->list.budget);
    for (uint32_t i = level.begin; i < level.end; i++)
        bindings_add(&rows, 0)[from] = reached->list.ids[i];
    schema_join(oracle, &rows, 1U << (atom - rule->rule->patterns));
    for (size_t i = 0; i < bindings_count(&rows); i++) {
        const Id *row = bindings_row(&rows, i);
        idset_add(reached, row[to]);
        if (edges)
            idvec_append(edges, (Id[]){row[from], row[to]}, 2);
    }
}

void property_hierarchy_search(const SplitProgram *split, SchemaOracle *oracle, bool upward,
                               IdSet *reached, IdVec *edges)
{
    for (Range level = {0}; level.end < reached->list.count;) {
        level = (Range){level.end, (uint32_t)reached->list.count};
        for (size_t i = 0; i < split->n_hierarchies; i++)
            follow_edges(split->hierarchies[i], oracle, upward, reached, level, edges);
    }
}

/* Adds at least the predicates of what the rule concludes. */
static void add_head_predicates(const SplitRule *split_rule, SchemaOracle *oracle, IdSet *into)
{
    const PlanRule *rule = split_rule->rule;
    if (rule->head.p.term) {
        idset_add(into, rule->head.p.term);
        return;
    }
    g_auto(Bindings) rows = bindings_new(rule, 0, into->list.budget);
    bindings_add(&rows, 0);
    schema_join(oracle, &rows, split_rule->schema_atoms | split_rule->given_atoms);
    uint64_t wanted = arg_variables(rule->head.p);
    g_auto(IdVec) values = {.budget = into->list.budget};
    for (size_t i = 0; i < bindings_count(&rows) && rows.bound & wanted; i++)
        idvec_push(&values, bindings_row(&rows, i)[rule->head.p.var]);
    if (bindings_count(&rows) && !(rows.bound & wanted)) {
        const PlanPattern *atom = &rule->head; /* If only a step binds the predicate. */
        for (size_t i = rule->n_patterns; i-- > 0;)
            atom = pattern_variables(&rule->patterns[i]) & wanted ? &rule->patterns[i] : atom;
        schema_project(oracle, atom, rule->head.p.var, &values);
    }
    idset_add_all(into, values.ids, values.count);
}

const DerivedPredicates *derived_predicates_find(const SplitProgram *split, SchemaOracle *oracle,
                                                 Arena *arena, Budget *budget)
{
    g_auto(IdSet) found = {.list.budget = budget};
    const SplitTable *table = &split->tables[TABLE_GRAPH];
    for (size_t i = 0; i < table->n_rules && !split->never_walks; i++)
        if (!table->rules[i].hierarchy)
            add_head_predicates(&table->rules[i], oracle, &found);
    size_t n_heads = found.list.count;
    g_auto(IdVec) edges = {.budget = budget};
    property_hierarchy_search(split, oracle, true, &found, &edges);
    if (!budget_ok(budget))
        return NULL;

    PairVec pairs = {0};
    pairs_reserve(&pairs, edges.count / 2, budget);
    for (size_t i = 0; i < edges.count; i += 2)
        pairs.items[pairs.count++] = (Pair){.minor = edges.ids[i], .major = edges.ids[i + 1]};
    pairs_sort_unique(&pairs, budget);
    DerivedPredicates derived = {
        .count = found.list.count,
        .predicates = arena_copy(arena, found.list.ids, found.list.count * sizeof(Id)),
        .n_heads = n_heads,
        .n_edges = pairs.count,
        .edges = arena_copy(arena, pairs.items, pairs.count * sizeof(Pair)),
    };
    pairs_clear(&pairs, budget);
    return arena_copy(arena, &derived, sizeof derived);
}
