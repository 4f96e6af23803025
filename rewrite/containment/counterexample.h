/* Turns a premise into graphs, and runs both queries on them. */
#pragma once

#include "rewrite/containment/premise.h"

/* If the left query has a row on one that the right query lacks, sets the problem's result. */
void counterexample_try(const Premise *premise);
