/* The regular paths that a branch's patterns add up to.
 *
 * A variable that only joins two such patterns, or only ends one, is loose: it is a position in a
 * longer path, and may lie inside a word. */
#pragma once

#include "rewrite/containment/normal_form.h"
#include "rewrite/containment/problem.h"

/* Notes in the problem the excluded predicates of the branches and of their absences. Where the
 * branches are to be matched, it also notes their paths and loose variables, as it always does for
 * the absences; `shared` is then the variables that have values from outside, and else NULL. */
void chains_note(Problem *problem, Branches branches, const bool *shared);
