#include "rewrite/compile/relation.h"

G_STATIC_ASSERT(sizeof(RelationKey) == 5 * sizeof(Id));

Relation *relation_find(const CompilerState *state, RelationKey key)
{
    Id tuple[sizeof key / sizeof(Id)];
    uint32_t number = tuple_table_find(&state->keys, memcpy(tuple, &key, sizeof key));
    return number == NO_TUPLE ? NULL : state->relations->pdata[number];
}

Relation *relation_get(CompilerState *state, RelationKey key, bool may_walk)
{
    const SplitProgram *split = state->split;
    key.walks = may_walk && key.shape == SHAPE_PAIRS && split->n_hierarchies &&
                split->program->tables[key.table].stored &&
                !frozen_set_has(split->schema_predicates, key.predicate);
    Id tuple[sizeof key / sizeof(Id)];
    uint32_t number = tuple_table_add(&state->keys, memcpy(tuple, &key, sizeof key));
    if (number == state->relations->len) {
        Relation relation = {.key = key, .number = number};
        g_ptr_array_add(state->relations, compiler_keep(state, &relation, sizeof relation));
    }
    return state->relations->pdata[number];
}

RelationRef relation_of_hierarchy(CompilerState *state, const SplitRule *rule)
{
    const PlanPattern *atom = rule->hierarchy;
    RelationKey key = {.table = atom->table, .predicate = atom->p.term};
    return (RelationRef){relation_get(state, key, false), arg_equal(atom->s, rule->rule->head.p)};
}

void *compiler_keep(CompilerState *state, const void *data, size_t size)
{
    budget_charge(state->budget, size);
    return arena_copy(state->arena, data, size);
}

bool clause_is_acyclic(const ResidualClause *clause)
{
    uint64_t components[CLAUSE_MAX_ATOMS]; /* The variables of each connected set of atoms. */
    size_t count = 0;
    for (const ResidualAtom *atom = clause->atoms; atom < clause->atoms + clause->n_atoms; atom++) {
        const VarOrId places[] = {atom->s, atom->o, atom->p};
        size_t n_cursors = !atom->relation ? 3 : relation_is_unary(atom->relation) ? 1 : 2;
        uint64_t own = 0;
        for (size_t i = 0; i < n_cursors; i++) {
            if (own & arg_variables(places[i]))
                return false;
            own |= arg_variables(places[i]);
        }
        uint64_t merged = own;
        for (size_t i = count; i-- > 0;) {
            if (__builtin_popcountll(components[i] & own) > 1)
                return false;
            if (components[i] & own) {
                merged |= components[i];
                components[i] = components[--count];
            }
        }
        components[count++] = merged;
    }
    return !clause->n_filters;
}
