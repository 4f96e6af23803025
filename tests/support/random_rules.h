/* Seeded random rules, and triples for them, over the vocabulary of random_rdf.h. */
#pragma once

#include <glib.h>

/* What a rule file needs before these rules. */
#define RANDOM_RULES_HEADER "prefixes: {'': 'http://example.org/'}\nhelpers: [':two', ':three']\n"

typedef enum {
    RULE_TERMS_PLAIN,   /* Three properties and five individuals. */
    RULE_TERMS_CLASSES, /* Also rdf:type and three classes. */
    RULE_TERMS_SCHEMA,  /* Also predicates of RDFS and OWL, so that rules derive schema. */
} RuleTerms;

/* Appends one item of the YAML list `rules`. It may have paths, filters, helpers, a disconnected
 * body, and variables or constants in any position. */
void random_rule(GRand *rand, RuleTerms terms, GString *out);

/* The same with BIND, VALUES, negation, OPTIONAL or COUNT. Many such rules derive :s, :t or :D,
 * which no other kind reads by name, so that a set of them can often be stratified. */
void random_rule_with_steps(GRand *rand, RuleTerms terms, GString *out);

/* Appends one triple in Turtle, with no line break. Its object may be `[]`. */
void random_rule_triple(GRand *rand, RuleTerms terms, GString *out);

/* A whole rule file over RULE_TERMS_PLAIN. Free it with g_free(). */
char *random_rules(GRand *rand);

/* The same, with rules that make :r a congruence, with or without the tests for literals. */
char *random_rules_with_equality(GRand *rand);

/* Appends `count` triples over the same terms. */
void random_rule_triples(GRand *rand, int count, GString *out);
