/* The ontologies that documents ask for with owl:imports, and those that they declare. Imports are
 * never followed, so the user is told of each that no document has supplied. */
#pragma once

#include "engine/rdf/quads.h"

typedef struct Imports Imports;

Imports *imports_new(void);
void imports_free(Imports *imports);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Imports, imports_free)

/* Reads the triples from `first` on, which are those of the document `name`. */
void imports_note(Imports *imports, const char *name, const Quads *quads, size_t first);

/* One warning for all that are still missing, or NULL if none is. */
char *imports_lacking(const Imports *imports);
