/* One input of a differential test: rules, a dataset, and the queries that one reasoner answers in
 * turn. Each part is a list of texts, any of which can be dropped to shrink a failure. */
#pragma once

#include "rhopath/rhopath.h"
#include "tests/support/random_rdf.h"

typedef enum {
    PART_QUERIES,  /* Each is a dialect's name, a space, and a query. */
    PART_INCLUDES, /* Names of shipped rule sets. */
    PART_RULES,    /* Items of a YAML list, each with its line breaks. */
    PART_AXIOMS,   /* This and the rest are statements in Turtle. */
    PART_SCHEMA,
    PART_DEFAULT,
    PART_G1,
    PART_G2,
    N_PARTS,
} ScenarioPart;

typedef struct {
    GPtrArray *parts[N_PARTS];
    /* Test the text that rho_reasoner_rewrite() gives with no data, in place of the strategies. */
    bool schema_free;
} Scenario;

Scenario *scenario_new(void);
void scenario_free(Scenario *scenario);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Scenario, scenario_free)

/* Adds a copy of `text`. */
void scenario_add(Scenario *scenario, ScenarioPart part, const char *text);

/* Adds each line of `statements` to a graph. A third of the scenarios get named graphs; half have a
 * schema, which takes about `schema_percent` of the lines. */
void scenario_add_statements(Scenario *scenario, GRand *rand, const char *statements,
                             int schema_percent);

/* Adds random queries in every dialect, and one for all triples. Call it after adding the data. */
void scenario_add_queries(Scenario *scenario, GRand *rand, RandomStyle style);

/* A whole query, with its prefixes. */
char *scenario_query(const Scenario *scenario, size_t index, RhoDialect *dialect);

/* The rule file. */
char *scenario_rules(const Scenario *scenario);

RhoData *scenario_load(const Scenario *scenario);

/* A shell script that writes the files, and runs each query with `options`. */
char *scenario_script(const Scenario *scenario, const char *options);
