/* Seeded random rule sets, and graphs over their vocabulary. */
#pragma once

#include <glib.h>

/* A rule file in YAML, with the helper predicates :two and :three. Free it with g_free(). */
char *random_rules(GRand *rand);

/* Appends `count` triples in Turtle. */
void random_rule_triples(GRand *rand, int count, GString *out);
