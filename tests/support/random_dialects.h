/* Seeded random queries of one path pattern in each dialect, with the terms of random_rdf.h. */
#pragma once

#include "rhopath/rhopath.h"
#include "tests/support/random_rdf.h"

/* Its result does not depend on the order of evaluation. In SPARQL the pattern is often a plain
 * triple pattern, with constants in any of its positions. Free it with g_free(). */
char *random_path_query(GRand *rand, RandomStyle style, RhoDialect dialect);
