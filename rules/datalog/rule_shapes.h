/* Recognises transitivity and carrying rules by their shape, whatever their vocabulary. The table
 * of a rule's head plays no part: that is for the caller to check. A rule with steps has neither
 * shape. */
#pragma once

#include "rules/datalog/plan.h"

static inline bool pattern_equal(const PlanPattern *a, const PlanPattern *b)
{
    return a->table == b->table && arg_equal(a->s, b->s) && arg_equal(a->p, b->p) &&
           arg_equal(a->o, b->o);
}

/* `G . ?x P ?y . ?y P ?z => ?x P ?z`, where the guard G, which is the other atoms and the filters,
 * has none of ?x, ?y and ?z. P may be a variable. */
typedef struct {
    size_t first;  /* The atom `?x P ?y`. */
    size_t second; /* The atom `?y P ?z`. */
    bool guarded;
} Transitivity;

/* Whether the rule has that shape, with both atoms on `table`. */
bool rule_is_transitivity(const PlanRule *rule, uint32_t table, Transitivity *shape);

/* Two atoms and no filter: a link `?a H ?b` with a constant H, and a carried atom that has one end
 * of the link in one place. The head is the carried atom with the other end in that place.
 * Example: `?c rdfs:subClassOf ?d . ?x a ?c => ?x a ?d` carries the object forwards. */
typedef struct {
    const PlanPattern *link;
    const PlanPattern *carried;
    TriplePlace place;
    bool forwards; /* From the link's subject to its object. */
} Carrying;

/* Whether the rule has that shape, with the atom at `link` as the link. */
bool rule_is_carrying(const PlanRule *rule, size_t link, Carrying *shape);

/* Whether the rule carries one end of a triple, whatever the other end is. It may have filters on
 * the link's variables. Such a rule commutes with transitivity: to move the end of a path is to
 * move the end of its outermost edge. */
bool rule_moves_edges(const PlanRule *rule, Carrying *shape);
