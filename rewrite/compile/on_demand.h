/* The specialised Datalog program for the definitions that no path expresses, and for all that they
 * depend on. The magic-sets engine runs it for each query.
 *
 * A definition is a predicate of one of two further tables, with a rule for each clause and for
 * each stored relation of its body. So equivalent classes are one predicate, and no class between
 * them is derived. The program only grows, and each version is a prefix of the next.
 *
 * Example: `peer(x, y) <- parent(x, p), peer(p, q), parent(y, q)` is not regular. It becomes that
 * rule, beside `parent(x, y) <- stored(x, :parent, y)`. */
#pragma once

#include "rewrite/compile/definition.h"
#include "rules/datalog/demand.h"

#include <stdatomic.h>

/* Immutable. */
typedef struct {
    RuleProgram program;
    size_t version;
} ProgramVersion;

typedef struct {
    size_t count, capacity;
    const PlanRule **rules;
} RuleArray;

typedef struct OnDemandProgram {
    GPtrArray *pending;   /* The Definitions whose rules it still lacks. */
    RuleArray lists[2];   /* For binary and for unary definitions. */
    const Clause *clause; /* For messages about a rule that reads stored triples. */
    _Atomic(const ProgramVersion *) latest;
} OnDemandProgram;

void on_demand_init(OnDemandProgram *program, CompilerState *state);
void on_demand_clear(OnDemandProgram *program);

/* Notes a definition that runs on demand. */
void on_demand_add(OnDemandProgram *program, Definition *definition);

/* Publishes a version with all that has been added. Returns false if the budget fails. */
bool on_demand_publish(OnDemandProgram *program, CompilerState *state);

/* The goal for the pairs with these ends, where NO_ID is any. A member of a unary definition is
 * `subject`. The version must be at least the definition's. */
Goal on_demand_goal(const ProgramVersion *version, const Definition *definition, Id subject,
                    Id object);

/* Where the subject, or the member, stands in an answer to that goal: 0 or 2. */
size_t on_demand_subject_place(const Definition *definition);
