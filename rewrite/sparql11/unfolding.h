/* Boundedness: whether the unfolding of a recursive definition can stop at a fixed depth. A check
 * is linear in the depth.
 *
 * The objects of rdf:type are the classes that have a member. Where that relation depends on itself
 * through inclusions alone, only its emptiness matters, and two levels decide it.
 *
 * A derivation of C(x) never needs C(x). So a class is redundant within its own unfolding for the
 * same member, and a property whose recursion only goes through such classes is unfolded once more.
 *
 * Example: under `rdf:type rdfs:range :Class`, the members of :Class are the objects of rdf:type.
 * :Class is one of those if there is any other, so a third level would add nothing. */
#pragma once

#include "rewrite/schema_view.h"

/* A linked list of the definitions that are being unfolded, innermost first. */
typedef struct Unfolding {
    const Definition *definition; /* NULL for a step that is more than an inclusion of classes. */
    const struct Unfolding *next;
    VarOrTerm member; /* For a unary definition. */
} Unfolding;

typedef enum {
    RECURSION_NONE,      /* Unfold the definition. */
    RECURSION_REDUNDANT, /* It would add no solution. */
    RECURSION_UNBOUNDED,
} Recursion;

Recursion unfolding_recursion(const SchemaView *view, const Unfolding *stack,
                              const Definition *definition, VarOrTerm member);
