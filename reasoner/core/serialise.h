/* Serialises results incrementally, in their format. */
#pragma once

#include "reasoner/core/results.h"

/* As rho_results_read(). */
gssize results_read(RhoResults *results, char *buffer, size_t size, GError **error);
