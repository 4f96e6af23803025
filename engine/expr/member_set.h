/* The members of a long IN list, in a hash table by value (compare.h), so that a test takes
 * expected O(1) time for all the constants together.
 *
 * Where no member is equal, it also finds one whose comparison is an error, since that makes the
 * result an error and not false.
 *
 * Example: `?x IN (1, 2.0, "a")` with ?x = 02 compares only with 2.0. */
#pragma once

#include "engine/expr/program.h"

/* Of the arguments of an IN or NOT IN after the first. The evaluator owns the result. */
MemberSet *member_set_new(Evaluator *evaluator, const ExprNode *list);

/* The result of IN. The members that are not constants are evaluated on the current row. */
Truth member_set_has(const MemberSet *set, Program *program, const Value *value);
