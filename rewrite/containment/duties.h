/* Spells out what a premise supposes, as cases that between them cover it. */
#pragma once

#include "rewrite/containment/premise.h"

/* Takes the last duty off the premise, and returns the cases, which own their premises. What it
 * cannot spell out it forgets, which leaves a proof sound. */
GPtrArray *duty_cases(Premise *premise);
