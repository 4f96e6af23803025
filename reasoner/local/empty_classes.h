/* Finds the unsatisfiable classes of a graph's schema: those of which any member would be a
 * contradiction.
 *
 * It gives each class a fresh member, and extends the closure of the schema. The search is adaptive
 * group testing: all classes are probed at once, and a group with a contradiction is halved. So k
 * empty classes among n cost O(1 + k log n) incremental closures. A class is reported only if it
 * fails alone, both with a blank node and with an IRI as its member. Rules that are not monotone
 * are left out, since a fresh member lacks facts that a real one may have.
 *
 * Example: with `:Bat rdfs:subClassOf :Bird, :Mammal . :Bird owl:disjointWith :Mammal`, the member
 * of :Bat matches cax-dw. */
#pragma once

#include "reasoner/core/rules.h"
#include "rules/proof/proof.h"

typedef struct {
    Id class;
    /* The contradiction that a member would be. Its `ontology` lasts only for the visit. NULL if
     * the reason is `axiom`, which makes it a subclass or an equivalent of an empty class. */
    const Proof *proof;
    Triple axiom;
} EmptyClass;

typedef struct {
    const RhoRules *rules;
    Ontology ontology;
    bool proves_facts; /* As in Refutations. */
    Arena *arena;      /* Takes the proofs. */
    Budget *budget;
    void (*visit)(const EmptyClass *empty, void *data);
    void *data;
} EmptyClassSearch;

/* It finds none in a schema that has a contradiction by itself. */
bool empty_classes_find(const EmptyClassSearch *search, GError **error);
