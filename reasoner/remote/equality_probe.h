/* Finds the equalities that a store states or implies, if they are few enough to be part of its
 * schema (known_equality.h).
 *
 * The first equality that a schema lacks follows from the rules other than the congruence. So a
 * probe is the pattern `?x owl:sameAs ?y`, lowered under those rules and the equalities known so
 * far, with a LIMIT. The schema has them all once a probe finds nothing new, and for as long as
 * each of its probes keeps its answer.
 *
 * Example: with `:id a owl:InverseFunctionalProperty`, a probe asks for the stated owl:sameAs
 * triples, and for the subjects that share an :id. */
#pragma once

#include "reasoner/remote/store_schema.h"

/* A query and its answer. Immutable, and safe to use from many threads. */
typedef struct EqualityProbe EqualityProbe;

/* Makes the probe and sends it. NULL on an error; if it would repeat `last`, which may be NULL; and
 * with `unknown` set to the reason if no probe can list the equalities. */
EqualityProbe *equality_probe_new(const Remote *remote, const GraphsRead *graphs, DatasetPart part,
                                  const StoreSchema *schema, const EqualityProbe *last,
                                  const char **unknown, RhoTask *task, GError **error);
void equality_probe_free(void *probe);

/* Adds the equations of its answer that `known` lacks, and returns whether there are any. */
bool equality_probe_add_new(const EqualityProbe *probe, const KnownSchema *known,
                            SchemaTriples *triples);

/* Sends it again, and sets whether the answer is the same. */
bool equality_probe_repeat(const EqualityProbe *probe, Client *client, bool *is_same, RhoTask *task,
                           GError **error);
