/* Evaluates the graph patterns within paths (TEST_PATTERN), for the matchers. */
#pragma once

#include "engine/exec/exists.h"

/* Sets the functions of Execution.matching. */
void constraints_install(Execution *exec);

/* A test that a term passes if `exists`, whose only variable is `var`, holds for it. */
const Test *constraint_test(Execution *exec, Var var, ExistsEvaluator *exists);
