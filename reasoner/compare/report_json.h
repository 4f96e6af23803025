/* The JSON report of a comparison. */
#pragma once

#include "reasoner/compare/comparison.h"

/* Free it with g_free(). */
char *report_json(const RhoComparison *comparison);
