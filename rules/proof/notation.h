/* Writes terms, triples and OWL axioms for people.
 *
 * A blank node that stands for an expression is written in Manchester syntax, and an opaque IRI is
 * followed by its label in single quotes. What is too long for one line ends in an ellipsis.
 *
 * Example: `:Student owl:equivalentClass _:b1` is written `:Student ≡ :Person and :takes some
 * :Course`, and obo:GO_0005634 as `obo:GO_0005634 'nucleus'`. */
#pragma once

#include "engine/base/idset.h"
#include "engine/rdf/prefixes.h"
#include "rules/proof/expression.h"

typedef struct {
    Ontology ontology;
    const Prefixes *prefixes; /* Or NULL. */
    IdSet *described;         /* If not NULL, it gets each node that is written as an expression. */
} OwlNotation;

/* A term need not be in the dictionary, and may be a variable, as "?x". */
void notation_append_term(const OwlNotation *notation, GString *out, const char *term);
void notation_append_triple(const OwlNotation *notation, GString *out, const char *const triple[3]);

/* The same, but a triple that is only a part of an axiom (OWL_IS_PART) gives the whole axiom. */
void notation_append_axiom(const OwlNotation *notation, GString *out, const char *const triple[3]);

/* Whether the term is a blank node that is written as an expression. */
bool notation_is_expression(const OwlNotation *notation, const char *term);
