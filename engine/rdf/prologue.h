/* The base and the prefixes that a Turtle document has declared up to some point.
 *
 * Chunks that are parsed in parallel share a prologue, so it is a persistent map: a stack of
 * reference-counted layers, where a chunk with directives writes to a new layer on top. Layers are
 * then merged as in a binary counter (the logarithmic method), so n declarations make O(log n)
 * layers and take O(n log n) time, however they are spread over the text.
 *
 * Example: under shared layers of 100, 12 and 5 declarations, a new one of 4 gives 100 and 21. */
#pragma once

#include "engine/base/budget.h"
#include "engine/rdf/prefixes.h"

typedef struct Prologue Prologue;

/* Its memory counts against `budget` until it is freed. */
Prologue *prologue_new(const char *base, Budget *budget);
Prologue *prologue_acquire(Prologue *prologue);
void prologue_release(Prologue *prologue);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Prologue, prologue_release)

/* A prologue that starts out equal to `outer`, and may be changed. */
Prologue *prologue_extend(Prologue *outer);
void prologue_set_base(Prologue *prologue, const char *base);

/* False if the memory limit has been passed. */
bool prologue_set_prefix(Prologue *prologue, const char *name, const char *iri);

/* Takes a prologue that is not shared, and returns an equal one whose layers are merged. */
Prologue *prologue_compact(Prologue *prologue);

const char *prologue_base(const Prologue *prologue);

/* NULL if the prefix is not declared. */
const char *prologue_namespace(const Prologue *prologue, const char *name);
