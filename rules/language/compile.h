/* The SPARQL of a rule set, checked and turned into clauses and axioms. */
#pragma once

#include "rules/language/ruleset.h"
#include "rules/language/snippet.h"

/* What the rules of one file are read with. */
typedef struct {
    RuleSet *set;
    ParseOptions options;
    GHashTable
        *helpers;     /* From each declared helper's term to its number of places, 0 if unused. */
    size_t *n_blanks; /* How many blank nodes the set's axioms have so far. */
} Scope;

/* Each of these adds to the scope or its set. */
bool compile_helper(const Scope *scope, const YamlNode *name, GError **error);
bool compile_axioms(const Scope *scope, const YamlNode *triples, GError **error);

/* `origin` has the rule's name and place. */
bool compile_rule(const Scope *scope, const Clause *origin, const YamlNode *body,
                  const YamlNode *head, GError **error);
