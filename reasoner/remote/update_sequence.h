/* Dependency check for a request of several operations.
 *
 * Each WHERE is specialised to the schema from before the request, so it is exact only if no
 * earlier operation changes that schema. That is so if those operations write constant predicates
 * only, and no schema triple (known_schema.h) has one of them. Under rules with equality any triple
 * may matter.
 *
 * Example: `INSERT DATA { :a :owns :b } ; INSERT { ?x :fed 1 } WHERE { ?x a :Animal }` passes, and
 * the same with rdfs:subClassOf for :owns does not. */
#pragma once

#include "reasoner/remote/update.h"

/* What the operations so far may have changed. */
typedef struct {
    GHashTable *predicates;
    bool anything;
} UpdateWrites;

UpdateWrites update_writes_start(void);
void update_writes_clear(UpdateWrites *writes);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(UpdateWrites, update_writes_clear)

/* The operation's terms must outlive `writes`. */
void update_writes_add(UpdateWrites *writes, const UpdateOperation *operation);

static inline bool update_writes_any(const UpdateWrites *writes)
{
    return writes->anything || g_hash_table_size(writes->predicates);
}

/* Fails unless the writes leave alone the schema of the graphs that `where` reads. */
bool update_writes_check(UpdateWrites *writes, const UpdateRequest *request, const Query *where,
                         GError **error);
