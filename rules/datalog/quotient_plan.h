/* Rewrites the rules of a set with a congruence to work on representatives, after Motik, Nenov,
 * Piro and Horrocks, "Handling owl:sameAs via Rewriting". A class of n names then costs O(n log n)
 * facts, not n^2. Nothing is deleted: a fact about a former representative stays true.
 *
 * The new rules read two tables, which term_classes.h fills and which are empty without equality:
 *
 *     COPY(from, to)               A triple about `from` also holds of `to`.
 *     ALIAS(name, representative)  For each name that is not its class's representative.
 *
 * 1. Transitivity is dropped, and the replacement rules read COPY in place of the predicate. So the
 *    graph's table is complete for representatives and for the constants of rule bodies.
 * 2. A helper's column also holds representatives, unless some rule or axiom can put one name of a
 *    class there without the others. Then it is a name column, and holds each name.
 * 3. A name variable is one that a FILTER or a step reads, or that stands in a name column. Where
 *    it stands for a representative too, the rule gets a variant that joins the two through ALIAS:
 *    one for each non-empty subset of such variables.
 * 4. The branches of a step get variants in the same way. Under an aggregate or an OPTIONAL, all
 *    their variables are name variables.
 *
 * Example: `?x :p ?y FILTER(REGEX(STR(?x), "a")) => ?y :q ?x` stays, and gets the variant
 * `ALIAS(?x, ?r) . ?r :p ?y FILTER(REGEX(STR(?x), "a")) => ?y :q ?r`. */
#pragma once

#include "rules/datalog/compiler.h"

/* Fills `quotient`, a new plan for the same dictionary, with all but its optimised rules. Returns
 * false if some rule would need too many variants, atoms or variables. */
bool quotient_plan_build(const PlanCompiler *quotient, const ClosurePlan *written,
                         const Congruence *congruence);
