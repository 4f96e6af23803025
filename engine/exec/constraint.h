/* Evaluates the graph patterns within paths (TEST_PATTERN), for the matchers. */
#pragma once

#include "engine/exec/execution.h"

/* Sets the functions of Execution.matching. */
void constraints_install(Execution *exec);
