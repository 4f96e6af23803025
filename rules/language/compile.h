/* The SPARQL of a rule set, checked and turned into clauses and axioms. */
#pragma once

#include "rules/language/ruleset.h"
#include "rules/language/snippet.h"

/* The context in which the rules of one file are compiled. */
typedef struct {
    RuleSet *set;
    ParseOptions options;
    /* From each declared helper's term to its arity; 0 until it is used. */
    GHashTable *helpers;
    size_t *n_blanks; /* How many blank nodes the set's axioms have so far. */
} RuleScope;

/* Each of these adds to the scope or its set. */
bool compile_helper(const RuleScope *scope, const YamlNode *name, GError **error);
bool compile_axioms(const RuleScope *scope, const YamlNode *triples, GError **error);

/* `origin` has the rule's name and place. `new_nodes` is its key `new`, or NULL. */
bool compile_rule(const RuleScope *scope, const Clause *origin, const YamlNode *body,
                  const YamlNode *head, const YamlNode *new_nodes, GError **error);
