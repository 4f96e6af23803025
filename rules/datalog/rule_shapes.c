#include "rules/datalog/rule_shapes.h"

/* The variables of the rule's filters, and of its patterns but two. */
static uint64_t guard_variables(const PlanRule *rule, size_t first, size_t second)
{
    uint64_t variables = rule_tested_variables(rule);
    for (size_t i = 0; i < rule->n_patterns; i++)
        variables |= i == first || i == second ? 0 : pattern_variables(&rule->patterns[i]);
    return variables;
}

bool rule_is_transitivity(const PlanRule *rule, uint32_t table, Transitivity *shape)
{
    const PlanPattern *xz = &rule->head;
    for (size_t first = 0; first < rule->n_patterns && !rule->steps; first++) {
        const PlanPattern *xy = &rule->patterns[first];
        if (xy->table != table || !arg_equal(xy->p, xz->p) || !arg_equal(xy->s, xz->s))
            continue;
        uint64_t ends = arg_variables(xy->s) | arg_variables(xy->o) | arg_variables(xz->o);
        for (size_t second = 0; second < rule->n_patterns; second++) {
            const PlanPattern *yz = &rule->patterns[second];
            if (yz->table != table || !arg_equal(yz->p, xz->p) || !arg_equal(yz->s, xy->o) ||
                !arg_equal(yz->o, xz->o) || __builtin_popcountll(ends) != 3 ||
                ends & (guard_variables(rule, first, second) | arg_variables(xz->p)))
                continue;
            *shape = (Transitivity){first, second, rule->n_patterns > 2 || rule->n_filters};
            return true;
        }
    }
    return false;
}

/* Whether `head` is the carried atom with `to` in the one place where that has `from`. */
static bool moves(Carrying *shape, const PlanPattern *head, VarOrId from, VarOrId to)
{
    int n_moved = 0;
    for (TriplePlace place = 0; place < N_PLACES; place++) {
        VarOrId before = pattern_arg(shape->carried, place);
        bool moved = arg_equal(before, from);
        if (arg_equal(before, to) || !arg_equal(pattern_arg(head, place), moved ? to : before))
            return false;
        shape->place = moved ? place : shape->place;
        n_moved += moved;
    }
    return n_moved == 1;
}

static bool has_carrying_atoms(const PlanRule *rule, size_t link, Carrying *shape)
{
    if (rule->n_patterns != 2 || rule->steps)
        return false;
    *shape = (Carrying){.link = &rule->patterns[link], .carried = &rule->patterns[1 - link]};
    VarOrId a = shape->link->s, b = shape->link->o;
    if (a.term || b.term || !shape->link->p.term)
        return false;
    shape->forwards = moves(shape, &rule->head, a, b);
    return shape->forwards || moves(shape, &rule->head, b, a);
}

bool rule_is_carrying(const PlanRule *rule, size_t link, Carrying *shape)
{
    return !rule->n_filters && has_carrying_atoms(rule, link, shape);
}

bool rule_moves_edges(const PlanRule *rule, Carrying *shape)
{
    for (size_t link = 0; link < 2; link++) {
        if (!has_carrying_atoms(rule, link, shape) || shape->place == PLACE_PREDICATE ||
            guard_variables(rule, 0, 1) & ~pattern_variables(shape->link))
            continue;
        VarOrId other = shape->place == PLACE_SUBJECT ? shape->carried->o : shape->carried->s;
        if (!other.term && !arg_equal(other, shape->carried->p))
            return true;
    }
    return false;
}
