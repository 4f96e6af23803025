/* A map from prefixes to namespaces, in the order of declaration. */
#pragma once

#include "engine/rdf/term.h"

typedef struct Prefixes Prefixes;

Prefixes *prefixes_new(void);

/* A read-only view, made in O(1), of `first` and then those of `second` whose names are still free.
 * Either may be NULL, and neither may change while it is in use. Shadowed declarations keep an
 * index, but no lookup finds them. */
Prefixes *prefixes_union(const Prefixes *first, const Prefixes *second);

void prefixes_free(Prefixes *prefixes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Prefixes, prefixes_free)

/* Declares `name`, which has no colon, or gives it another namespace. */
void prefixes_set(Prefixes *prefixes, const char *name, const char *iri);

/* Another namespace for a name that was already taken, and the input that declared it. */
typedef struct {
    char *iri, *source;
} PrefixConflict;

/* Declares `name` if it is free. Otherwise it records the first namespace that differs. */
void prefixes_declare(Prefixes *prefixes, const char *name, const char *iri, const char *source);

/* What prefixes_declare() has recorded for `name`, or NULL. A merge does not copy it. */
const PrefixConflict *prefixes_conflict(const Prefixes *prefixes, const char *name);

/* Declares those of `other`, which may be NULL, whose names are still free. */
void prefixes_merge(Prefixes *prefixes, const Prefixes *other);

/* Declares those of rdf, rdfs, owl and xsd that are still free. */
void prefixes_add_standard(Prefixes *prefixes);

/* The memory that its declarations take, for its owner to charge to a budget. */
size_t prefixes_bytes(const Prefixes *prefixes);

/* The namespace, or NULL. */
const char *prefixes_get(const Prefixes *prefixes, const char *name);

size_t prefixes_count(const Prefixes *prefixes);
const char *prefixes_name(const Prefixes *prefixes, size_t index);
const char *prefixes_iri(const Prefixes *prefixes, size_t index);

/* Appends a term as Turtle and SPARQL write it: with a prefixed name where one is valid without
 * escapes, and a number or boolean bare where it reads back as the same term. Returns the index of
 * the prefix that it used, or -1. `prefixes` may be NULL. O(log n) in their number, after one
 * sort. */
gssize prefixes_append_term(const Prefixes *prefixes, GString *out, Span term);
