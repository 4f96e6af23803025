/* Differential testing of the public API against the oracle, on seeded random scenarios.
 *
 * A case is one query of one scenario, answered by each strategy. A scenario that fails is shrunk
 * greedily, and printed as a shell script with the rows that differ.
 *
 * RHOPATH_RANDOM_SCALE multiplies the number of seeds, and RHOPATH_RANDOM_SEED is the first of
 * them. For a long run, CK_TIMEOUT_MULTIPLIER=0 lifts the time limit of a test. */
#pragma once

#include "tests/reasoner/scenario.h"

typedef void (*ScenarioMaker)(Scenario *scenario, GRand *rand);

/* Checks one scenario for each of `n_seeds` seeds, and prints how many cases that made. */
void check_scenarios(const char *name, int n_seeds, ScenarioMaker make);

/* The same for one seed. */
void check_one_scenario(const char *name, guint32 seed, ScenarioMaker make);
