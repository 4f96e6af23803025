#include "rules/datalog/sips.h"

#include "rules/datalog/rule_shapes.h"

enum {
    SCORE_PLACE = 8, /* The number of bound variables, at most 3, breaks a tie. */
    SCORE_SCHEMA = 2 * SCORE_PLACE + 4,
    SCORE_PREDICATE = 64,
    SCORE_FIRST = 256,
};

unsigned sips_bound_places(const RuleProgram *program, const PlanPattern *atom, uint64_t bound)
{
    unsigned places = (arg_variables(atom->s) & ~bound ? 0 : GOAL_SUBJECT) |
                      (arg_variables(atom->p) & ~bound ? 0 : GOAL_PREDICATE) |
                      (arg_variables(atom->o) & ~bound ? 0 : GOAL_OBJECT);
    if (program->tables[atom->table].unary && (atom->o.term || places & GOAL_SUBJECT))
        places &= ~GOAL_OBJECT;
    /* One demand for a subject's classes is cheaper than one for each class. */
    if (program->is_external && atom->table == program->stored_table && places & GOAL_SUBJECT)
        places &= ~GOAL_OBJECT;
    return places;
}

void sips_put_first(BodyAtom *atom)
{
    atom->bonus = SCORE_FIRST;
}

void sips_list_atoms(const RuleProgram *program, const PlanRule *rule, BodyAtom *atoms)
{
    const PlanPattern *patterns = rule->patterns;
    uint64_t predicates = arg_variables(rule->head.p), subjects = 0;
    for (size_t i = 0; i < rule->n_patterns; i++)
        predicates |= arg_variables(patterns[i].p);
    for (size_t i = 0; i < rule->n_patterns; i++)
        if (patterns[i].p.term && pattern_variables(&patterns[i]) & predicates)
            subjects |= arg_variables(patterns[i].s);
    for (size_t i = 0; i < rule->n_patterns; i++) {
        bool schema = patterns[i].p.term && (pattern_variables(&patterns[i]) & predicates ||
                                             arg_variables(patterns[i].s) & subjects);
        atoms[i] = (BodyAtom){patterns[i], schema ? SCORE_SCHEMA : 0};
    }
    Carrying shape;
    if (predicates && rule_moves_edges(rule, &shape) && !shape.carried->p.term &&
        program->tables[shape.carried->table].stored)
        sips_put_first(&atoms[shape.link - patterns]);
}

/* Whether it is over COPY, ALIAS or the program's `lookup_only`, and has no bound end, so that it
 * would pass on every alias. Only a known alias that chooses a predicate is worth that. */
static bool lists_all_aliases(const RuleProgram *program, const BodyAtom *atom, uint64_t bound)
{
    const PlanPattern *pattern = &atom->pattern;
    if (sips_bound_places(program, pattern, bound) & (GOAL_SUBJECT | GOAL_OBJECT))
        return false;
    if (program->lookup_only && pattern->p.term == program->lookup_only &&
        program->tables[pattern->table].stored)
        return true;
    return plan_is_equality_table(program->plan, pattern->table) &&
           (pattern->table == program->plan->equality->copy_table || atom->bonus != SCORE_SCHEMA);
}

static int score(const RuleProgram *program, const BodyAtom *atom, uint64_t bound)
{
    if (lists_all_aliases(program, atom, bound))
        return 0;
    uint64_t variables = pattern_variables(&atom->pattern);
    unsigned places = sips_bound_places(program, &atom->pattern, bound);
    int n_cursors = variables & ~bound ? __builtin_popcount(places) : N_PLACES + 1;
    return (places & GOAL_PREDICATE ? SCORE_PREDICATE : 0) + n_cursors * SCORE_PLACE + atom->bonus +
           __builtin_popcountll(variables & bound);
}

void sips_order(const RuleProgram *program, BodyAtom *atoms, size_t count, uint64_t bound)
{
    for (size_t done = 0; done + 1 < count; done++) {
        size_t best = done;
        int best_score = -1;
        for (size_t i = done; i < count; i++) {
            int found = score(program, &atoms[i], bound);
            best = found > best_score ? i : best;
            best_score = MAX(found, best_score);
        }
        BodyAtom chosen = atoms[best];
        memmove(&atoms[done + 1], &atoms[done], (best - done) * sizeof *atoms);
        atoms[done] = chosen;
        bound |= pattern_variables(&chosen.pattern);
    }
}
