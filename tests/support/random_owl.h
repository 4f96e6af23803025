/* Seeded random OWL ontologies over the vocabulary of random_rdf.h. Each function appends one
 * statement in Turtle, with no line break, that needs the prefixes rdf, rdfs, owl, xsd and `:`. */
#pragma once

#include <glib.h>

/* An assertion about individuals. */
void random_owl_fact(GRand *rand, GString *out);

/* An axiom about properties or named classes, from which no equality follows. */
void random_owl_simple_axiom(GRand *rand, GString *out);

/* An axiom with class expressions or a property chain, from which no equality follows. */
void random_owl_complex_axiom(GRand *rand, GString *out);

/* owl:sameAs between terms of any kind, or an axiom that implies it. */
void random_owl_equality(GRand *rand, GString *out);

/* A statement that uses the vocabulary as data, or has a malformed list or restriction. */
void random_owl_untidy(GRand *rand, GString *out);

/* An axiom about datatypes, facets or the values of literals, with facts that may trigger it. */
void random_owl_datatypes(GRand *rand, GString *out);
