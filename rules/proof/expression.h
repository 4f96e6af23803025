/* Reads the class, datatype and property expressions of OWL, and RDF lists, from stored triples. */
#pragma once

#include "rules/proof/stored_matches.h"

/* The triples that an ontology is read from. */
typedef struct {
    const Graph *graph;
    const Dict *terms;
} Ontology;

/* NO_ID if the dictionary lacks the term. */
static inline Id ontology_id(const Ontology *ontology, const char *term)
{
    return dict_find(ontology->terms, span_of(term));
}

/* The object if there is exactly one, else NO_ID. */
static inline Id ontology_object(const Ontology *ontology, Id subject, const char *predicate)
{
    return stored_only_object(ontology->graph, subject, ontology_id(ontology, predicate));
}

/* Appends the items of a list, at most `limit`. Returns whether the list is well-formed that far.
 * A circular list is not. */
bool ontology_read_list(const Ontology *ontology, Id list, size_t limit, IdVec *items);

typedef enum {
    OPERAND_CLASSES,     /* A list. */
    OPERAND_INDIVIDUALS, /* A list. */
    OPERAND_COMPLEMENT,
    OPERAND_INVERSE,
    OPERAND_FACETS, /* A list, on the owl:onDatatype. */
    /* The rest are restrictions, on the owl:onProperty. */
    OPERAND_FILLER,
    OPERAND_VALUE,
    OPERAND_SELF,
    OPERAND_NUMBER,
} OperandKind;

typedef struct {
    const char *predicate;
    OperandKind operand;
    const char *keyword; /* In Manchester syntax. */
    bool is_qualified;
} Constructor;

/* NULL if the predicate constructs no expression. */
const Constructor *constructor_find(const char *predicate);

typedef struct {
    const Constructor *constructor; /* NULL for no expression. */
    Id operand;
    Id on;        /* The property or datatype that is restricted, or NO_ID. */
    Id qualifier; /* The class of a qualified cardinality, or NO_ID. */
} ClassExpression;

/* The expression that a triple with a constructor gives its subject, if it has its other parts. */
ClassExpression expression_of_triple(const Ontology *ontology, Triple triple);

/* The expression that a node stands for, if exactly one triple gives it one. */
ClassExpression expression_of_node(const Ontology *ontology, Id node);
