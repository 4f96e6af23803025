/* The equivalence classes of the terms that name one thing, each with one representative.
 *
 * A graph with an Equality stands for every triple that results from a stored one by replacing its
 * terms with other names of the same things. It stores each such triple once over representatives.
 * It may store some under other names too; those are redundant, and readers skip them.
 *
 * A lookup is a bit test for a term with one name, and a binary search for any other.
 *
 * Example: with the class {:a, :b}, the stored `:a :p :a` stands for four triples. */
#pragma once

#include "engine/base/idset.h"
#include "engine/rdf/dict.h"
#include "engine/store/layer.h"

/* The kinds of term that RDF allows in each position of a triple. */
enum {
    PREDICATE_KINDS = TERM_IRI,
    SUBJECT_KINDS = TERM_IRI | TERM_BLANK,
    OBJECT_KINDS = TERM_IRI | TERM_BLANK | TERM_LITERAL,
};

typedef struct {
    uint32_t begin; /* In `members`. The representative comes first. */
    uint32_t n_iris, n_subjects, n_members;
} EqualityClass;

/* Immutable, and safe to read from many threads. */
typedef struct Equality {
    FrozenSet *aliased; /* The terms in classes of two or more. */
    uint32_t *class_of; /* For each of `aliased`. */
    size_t n_classes;
    EqualityClass *classes;
    Id *members;       /* By class: its IRIs, then its blank nodes, then its literals. */
    bool has_literals; /* In some class. */

    /* The input of the rule engine's tables ALIAS and COPY, where rules still have to run on the
     * graph. It owns them. Either may be NULL. */
    Layer *aliases, *copies;
} Equality;

typedef struct {
    Id name, representative;
} Alias;

/* `aliases` has each member of each class once, the representative included, and is reordered. A
 * representative must be an IRI if its class has one, and else a blank node if it has one. */
Equality *equality_new(Alias *aliases, size_t count, const Dict *terms);
void equality_free(Equality *equality);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Equality, equality_free)

size_t equality_bytes(const Equality *equality);

/* Whether the term has another name. `equality` may be NULL, here and below. */
static inline bool equality_has(const Equality *equality, Id term)
{
    return equality && frozen_set_has(equality->aliased, term);
}

Id equality_representative(const Equality *equality, Id term);

typedef struct {
    const Id *ids;
    size_t count;
} Names;

/* The names that a stored term stands for: `term` itself if it has no other, the members of its
 * class if it is a representative, and else none. Of a class it gives only those of `kinds`, which
 * is one of the three masks above. */
Names equality_names(const Equality *equality, const Id *term, unsigned kinds);

/* Adds to the set every other name of its members. */
void equality_add_names(const Equality *equality, IdSet *set);
