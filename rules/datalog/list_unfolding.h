/* Unfolds a helper predicate that walks a list into the rule that reads it, once for each length of
 * list. The helper joins the list's properties in the order of the list, and stores each partial
 * result. In an unfolded rule all of them are atoms of one body, which the join orders by the data.
 *
 * The atoms that match the list's cells stay in the body. So the result does not depend on the
 * graph, and is exact for lists that are derived, branching or cyclic. A list that is too long for
 * one body is left to the helper. So should all be once one branches: the helper shares the work
 * between the branches, where an unfolded rule would try each combination. */
#pragma once

#include "rules/datalog/plan.h"

/* A table with two rules, whose heads have a cell in the predicate's place. */
typedef struct {
    uint32_t table;
    const PlanRule *last; /* For the last cell. */
    const PlanRule *step; /* For any other cell. */
    size_t recursive;     /* The atom of `step` that reads the table at the next cell. */
} ListWalk;

/* A rule whose first atoms are those that match cells. */
typedef struct {
    PlanRule rule;
    size_t n_cell_atoms;
} UnfoldedRule;

/* Whether a table with just these two rules walks a list of properties. */
bool list_walk_find(uint32_t table, const PlanRule *a, const PlanRule *b, ListWalk *walk);

/* Whether the atom has a constant predicate, and `cell` at one of its ends. */
static inline bool is_cell_atom(const PlanPattern *atom, VarOrId cell)
{
    return atom->p.term && pattern_variables(atom) & arg_variables(cell);
}

/* The rule's only atom on the walk's table, if the rule can be unfolded there; else NULL. */
const PlanPattern *list_walk_reader(const ListWalk *walk, const PlanRule *rule);

/* Gives rules that together derive what `rule` does, and returns their number. All but the last do
 * not read the walk's table. The last is `rule` itself, limited to longer lists. */
size_t list_walk_unfold(Arena *arena, const ListWalk *walk, const PlanRule *rule,
                        UnfoldedRule unfolded[CLAUSE_MAX_ATOMS]);

/* Gives rules with no head, one of which matches if a cell has two values of a property. Returns
 * their number. */
size_t list_walk_branch_tests(Arena *arena, const ListWalk *walk, PlanRule tests[CLAUSE_MAX_ATOMS]);
