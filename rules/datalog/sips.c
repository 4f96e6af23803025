#include "rules/datalog/sips.h"

enum {
    SCORE_SCHEMA = 4, /* Breaks a tie, before the number of bound variables does. */
    SCORE_PLACE = 8,
    SCORE_PREDICATE = 64,
};

unsigned sips_bound_places(const RuleProgram *program, const PlanPattern *atom, uint64_t bound)
{
    unsigned places = (arg_variables(atom->s) & ~bound ? 0 : GOAL_SUBJECT) |
                      (arg_variables(atom->p) & ~bound ? 0 : GOAL_PREDICATE) |
                      (arg_variables(atom->o) & ~bound ? 0 : GOAL_OBJECT);
    if (program->tables[atom->table].unary && (atom->o.term || places & GOAL_SUBJECT))
        places &= ~GOAL_OBJECT;
    return places;
}

static int score(const RuleProgram *program, const PlanPattern *atom, uint64_t bound, bool schema)
{
    unsigned places = sips_bound_places(program, atom, bound);
    int n_places = pattern_variables(atom) & ~bound ? __builtin_popcount(places) : 4;
    return (places & GOAL_PREDICATE ? SCORE_PREDICATE : 0) + n_places * SCORE_PLACE +
           (schema ? SCORE_PLACE + SCORE_SCHEMA : 0) +
           __builtin_popcountll(pattern_variables(atom) & bound);
}

void sips_order(const RuleProgram *program, PlanPattern *atoms, size_t count, uint64_t bound)
{
    uint64_t predicates = 0, subjects = 0;
    for (size_t i = 0; i < count; i++)
        predicates |= arg_variables(atoms[i].p) & ~bound;
    for (size_t i = 0; i < count; i++)
        if (atoms[i].p.term && pattern_variables(&atoms[i]) & predicates)
            subjects |= arg_variables(atoms[i].s);
    for (size_t done = 0; done + 1 < count; done++) {
        size_t best = done;
        int best_score = -1;
        for (size_t i = done; i < count; i++) {
            bool schema = atoms[i].p.term && (pattern_variables(&atoms[i]) & predicates ||
                                              arg_variables(atoms[i].s) & subjects);
            int found = score(program, &atoms[i], bound, schema);
            best = found > best_score ? i : best;
            best_score = MAX(found, best_score);
        }
        PlanPattern chosen = atoms[best];
        memmove(&atoms[done + 1], &atoms[done], (best - done) * sizeof *atoms);
        atoms[done] = chosen;
        bound |= pattern_variables(&chosen);
    }
}
