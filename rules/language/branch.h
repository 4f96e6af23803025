/* One branch of a rule's body while it is built: a conjunction of atoms, filters and steps.
 *
 * It is in static single assignment (SSA) form. What a step computes goes to a variable of its own,
 * and a map says which variable, its slot, holds each of the user's. Where two operands of a join
 * keep one variable in different slots, a further step tests that they are compatible. So an
 * expression sees only what its own group binds, in whatever order the atoms are matched.
 *
 * Example: `?x :p ?a BIND(?a + 1 AS ?b) ?y :q ?b` has the atoms `?x :p ?a` and `?y :q ?b`, and the
 * steps `?b2 := ?a + 1` and `unify(?b, ?b2)`. */
#pragma once

#include "rules/language/clause.h"

typedef struct {
    GArray *atoms;      /* Of Atom. */
    GPtrArray *filters; /* Of Expr, whose variables the atoms bind. */
    GArray *steps;      /* Of RuleStep. */
    uint64_t scope;     /* The user's variables that are in scope. */
    uint64_t certain;   /* Those of them that every solution binds. */
    uint8_t slots[CLAUSE_MAX_VARIABLES];
} RuleBranch;

/* Adds variables to a rule's query. Starts as `(SlotAllocator){.query = query}`. */
typedef struct {
    Query *query;
    bool
        exhausted; /* More than CLAUSE_MAX_VARIABLES were needed, and the branches are of no use. */
    const void *origins[CLAUSE_MAX_VARIABLES];
    Var models[CLAUSE_MAX_VARIABLES];
} SlotAllocator;

/* In place of a variable to name a slot after. */
#define NO_MODEL ((Var)CLAUSE_MAX_VARIABLES)

/* A variable with the name of `model`. The same arguments give the same one, so that the branches
 * of a rule share their slots. */
Var slot_for(SlotAllocator *allocator, const void *origin, Var model);

/* The slot that nothing binds. */
Var slot_unbound(SlotAllocator *allocator);

/* An array that owns its RuleBranches. */
GPtrArray *branch_list_new(void);

/* Appends a branch with no atoms, filters or steps. It has the scope of `outer`, if that is not
 * NULL. */
RuleBranch *branch_list_add(GPtrArray *branches, const RuleBranch *outer);

/* Brings `var` into scope with this slot. If it is in scope already, the two must be compatible.
 * `origin` is for slot_for(). */
void branch_bind(SlotAllocator *allocator, RuleBranch *branch, const void *origin, Var var,
                 Var slot, bool certain);

/* Makes `branch` its join with `other`. */
void branch_join(SlotAllocator *allocator, RuleBranch *branch, const void *origin,
                 const RuleBranch *other);

/* These take expressions over slots, without EXISTS. */
void branch_add_filter(RuleBranch *branch, Expr *condition);
void branch_add_assignment(RuleBranch *branch, Var target, Expr *expr);

/* A slot that holds `var` in all the branches, to which it is copied if need be. */
Var branches_common_slot(SlotAllocator *allocator, const GPtrArray *branches, const void *origin,
                         Var var);

/* The variables of its atoms. */
uint64_t branch_variables(const RuleBranch *branch);

/* The slots of the variables in scope. */
uint64_t branch_slots(const RuleBranch *branch);

/* Copies the branch into the query's arena, as a clause with no head. */
Clause branch_to_clause(const RuleBranch *branch, const Clause *origin);
