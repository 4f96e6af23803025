/* Random literals and expressions at the edges of the fixed-width fast paths, in the syntax that
 * SPARQL and Turtle share. Each function appends to `out`. */
#pragma once

#include <glib.h>

typedef enum {
    VALUES_EXACT, /* Integers and decimals, up to those that overflow 128 bits. */
    VALUES_NUMBERS,
    VALUES_DATES,
    VALUES_STRINGS,
    VALUES_ANY, /* Also IRIs, booleans, durations and ill-typed literals. */
    N_VALUE_FAMILIES,
} ValueFamily;

/* For the test of this number. $RHOPATH_RANDOM_SEED gives other cases. */
GRand *random_seeded(int number);

void random_value(GString *out, GRand *random, ValueFamily family);

/* Over ?a and ?b, with constants of the family. */
void random_expression(GString *out, GRand *random, ValueFamily family, int depth);

/* One of a list that ends in NULL. */
const char *random_choice(GRand *random, const char *const *choices);

#define RANDOM_CHOICE(random, ...) random_choice(random, (const char *const[]){__VA_ARGS__, NULL})
