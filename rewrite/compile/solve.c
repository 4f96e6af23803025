#include "rewrite/compile/solve.h"

#include "rewrite/compile/arden.h"
#include "rewrite/compile/clause_path.h"
#include "rewrite/compile/inline.h"
#include "rewrite/compile/tarjan.h"

enum {
    MAX_EQUATIONS = 32
};

typedef struct {
    CompilerState *state;
    OnDemandProgram *on_demand;
} Solver;

static bool solve_from(Solver *solver, Definition *definition);

static void depend_on(CompilerState *state, Relation *leader, GPtrArray *into)
{
    Definition *definition = definition_of(state, leader);
    if (!definition->solved)
        g_ptr_array_add(into, definition);
}

static bool list_dependencies(void *data, void *vertex, GPtrArray *into)
{
    CompilerState *state = ((Solver *)data)->state;
    Definition *definition = vertex;
    const FlatBody *body = &definition->body;
    if (!definition->flattened && !definition->relation->opaque)
        definition->body = relation_flatten(state, (Relation *)definition->relation);
    if (!budget_ok(state->budget))
        return false;
    definition->flattened = true;
    bool walks = false;
    for (size_t i = 0; i < body->n_stored; i++)
        walks |= body->stored[i].relation->key.walks;
    for (size_t i = 0; i < body->n_clauses; i++) {
        for (size_t k = 0; k < body->clauses[i].n_atoms; k++) {
            Relation *relation = body->clauses[i].atoms[k].relation;
            walks |= !relation;
            if (relation)
                depend_on(state, relation, into);
        }
    }
    for (size_t i = 0; walks && i < state->split->n_hierarchies; i++) {
        Relation *edges = relation_of_hierarchy(state, state->split->hierarchies[i]).relation;
        depend_on(state, relation_leader(state, edges).relation, into);
    }
    return true;
}

static void run_on_demand(Solver *solver, Definition *definition, const PlanRule *obstacle)
{
    definition_set_on_demand(solver->state->arena, definition, obstacle);
    on_demand_add(solver->on_demand, definition);
}

/* The rule of a clause that no path can say, or NULL. */
static const PlanRule *find_obstacle(const Definition *definition)
{
    for (size_t i = 0; i < definition->body.n_clauses; i++)
        if (!clause_is_acyclic(&definition->body.clauses[i]))
            return definition->body.clauses[i].rule;
    return definition->relation->opaque;
}

/* The rule to blame for recursion or size: that of the clause with the most unsolved atoms. */
static const PlanRule *most_recursive_rule(const Solver *solver, const Definition *definition)
{
    const PlanRule *found = solver->state->split->tables[TABLE_GRAPH].rules->rule;
    size_t most = 0;
    for (size_t i = 0; i < definition->body.n_clauses; i++) {
        const ResidualClause *clause = &definition->body.clauses[i];
        size_t weight = 1 + clause->n_atoms;
        for (size_t k = 0; k < clause->n_atoms; k++)
            if (clause->atoms[k].relation && !clause->atoms[k].relation->definition->solved)
                weight += CLAUSE_MAX_ATOMS;
        found = weight > most ? clause->rule : found;
        most = MAX(most, weight);
    }
    return found;
}

static bool is_unsolved(const Path *call, void *data)
{
    return !definition_called(call)->solved;
}

static bool solve_as_paths(Solver *solver, Definition *const *members, size_t count)
{
    CompilerState *state = solver->state;
    const Path *equations[MAX_EQUATIONS] = {0};
    if (count > MAX_EQUATIONS)
        return false;
    for (size_t i = 0; i < count; i++)
        equations[i] = body_to_path(state, members[i]);
    bool is_recursive = count > 1 || path_any_call(equations[0], is_unsolved, NULL);
    if (is_recursive && !arden_solve(state->arena, members, equations, count))
        return false;
    for (size_t i = count; i-- > 0;)
        if (!definition_set_path(state->arena, members[i], equations[i]))
            run_on_demand(solver, members[i], most_recursive_rule(solver, members[i]));
    return true;
}

/* Step 3. */
static void break_recursion(Solver *solver, Definition *const *members, size_t count)
{
    g_autofree const PlanRule **rules = g_new(const PlanRule *, count);
    bool has_unary = false;
    for (size_t i = 0; i < count; i++) {
        rules[i] = most_recursive_rule(solver, members[i]);
        has_unary |= relation_is_unary(members[i]->relation);
    }
    for (size_t i = 0; i < count; i++)
        if (!has_unary || relation_is_unary(members[i]->relation))
            run_on_demand(solver, members[i], rules[i]);
}

static bool solve_component(void *data, void *const *vertices, size_t count)
{
    Solver *solver = data;
    g_autofree Definition **members = g_new(Definition *, count);
    bool has_obstacle = false;
    for (size_t i = 0; i < count; i++) {
        members[i] = vertices[count - 1 - i]; /* The one that was asked for is eliminated last. */
        const PlanRule *obstacle = find_obstacle(members[i]);
        if (obstacle)
            run_on_demand(solver, members[i], obstacle);
        has_obstacle |= obstacle != NULL;
    }
    if (!has_obstacle && !solve_as_paths(solver, members, count))
        break_recursion(solver, members, count);
    for (size_t i = count; i-- > 0;)
        if (!solve_from(solver, members[i]))
            return false;
    return true;
}

static bool solve_from(Solver *solver, Definition *definition)
{
    return definition->solved ||
           tarjan_search(definition, &(SccVisitor){list_dependencies, solve_component, solver});
}

bool definition_solve(CompilerState *state, OnDemandProgram *on_demand, Definition *definition)
{
    return solve_from(&(Solver){state, on_demand}, definition) &&
           on_demand_publish(on_demand, state);
}
