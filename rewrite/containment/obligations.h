/* The expansion rules of the tableau: each replaces an obligation by cases that together cover it.
 * A step becomes a triple, an alternative one case for each part, and a repetition one case for
 * each representative word (words.h). Each case copies the branch, and the number of cases
 * multiplies over the obligations.
 *
 * Example: `x (:p | :q / :r) y` has the cases {x :p y} and {x :q n, n :r y}, with a new null n. */
#pragma once

#include "rewrite/containment/tableau.h"

/* Removes the branch's last obligation, and returns its cases, which the array owns. What cannot be
 * expanded is dropped: that weakens the assumptions, so a proof stays sound. */
GPtrArray *obligation_expand(TableauBranch *tableau);
