/* Union-find over the terms that a congruence relates, which fills the tables COPY and ALIAS of
 * quotient_plan.h between the rounds of a fixpoint.
 *
 * It is weighted quick-find: a union relabels the members of one class, whose ALIAS facts have to
 * be renewed anyway. An IRI is preferred as representative to a blank node and that to a literal,
 * then a constant of the rules, then the representative of the larger class. So a term is
 * relabelled O(log n) times.
 *
 * Example: `:a P :b . :c P :b` in one round gives COPY and ALIAS the pairs (:b, :a) and (:c, :a).
 */
#pragma once

#include "rules/datalog/pairs.h"
#include "rules/datalog/plan.h"

typedef struct TermClasses TermClasses;

/* `plan` is a quotient plan. `base` has the classes to start from, or is NULL; it is copied only
 * when two classes merge. */
TermClasses *term_classes_new(const ClosurePlan *plan, const Equality *base, Budget *budget);
void term_classes_free(TermClasses *classes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(TermClasses, term_classes_free)

/* Takes a fact of the congruence's predicate. If its object is a literal that can join no class, it
 * appends the pair that COPY needs, with the subject as `minor`. */
void term_classes_equate(TermClasses *classes, Id subject, Id object, PairVec *copies);

/* Appends, in the same form, the pairs that COPY and ALIAS need for the unions since the last call.
 * They are unsorted, and the tables may have some of them already. */
void term_classes_take_changes(TermClasses *classes, PairVec *copies, PairVec *aliases);

/* `classes` may be NULL, here and below. */
Id term_classes_find(const TermClasses *classes, Id term);
bool term_classes_is_aliased(const TermClasses *classes, Id term);

/* The classes, or NULL if they are still those of the base. equality_bytes() of the result count
 * against the budget. */
Equality *term_classes_freeze(const TermClasses *classes);
