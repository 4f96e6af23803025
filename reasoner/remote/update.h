/* Rewrites a SPARQL Update request for a store, and sends it.
 *
 * Every operation is rewritten before anything is sent, and all go in one request, so the update is
 * as atomic as the store makes it. A WHERE is lowered as the SELECT of its templates' variables.
 * The cost is that of lowering each WHERE, and of one schema fetch afterwards.
 *
 * Example: under `:Cat rdfs:subClassOf :Animal`, `INSERT { ?x :fed true } WHERE { ?x a :Animal }`
 * is sent as
 *
 *     INSERT { ?x :fed true } WHERE { SELECT DISTINCT ?x { { ?x a :Cat } UNION { ?x a :Animal } } }
 */
#pragma once

#include "engine/syntax/update.h"
#include "reasoner/remote/remote.h"

typedef struct {
    Remote *remote;
    const Update *update;
    const RhoQueryOptions *options;
    RhoTask *task;
} UpdateRequest;

/* As rho_reasoner_rewrite_update() and rho_reasoner_update(). */
char *remote_rewrite_update(const UpdateRequest *request, GError **error);
bool remote_update(const UpdateRequest *request, GError **error);
