/* Ids as the terms of a request. */
#pragma once

#include "engine/path/match_batch.h"
#include "engine/rdf/dict.h"
#include "reasoner/core/task.h"
#include "reasoner/remote/client.h"
#include "reasoner/remote/fetch_query.h"

/* Whether the store matches the term, in VALUES, to just the triples that have it: an IRI that
 * SPARQL can write, or a plain string unless the store holds those in two forms. */
bool key_can_be_named(Client *client, const char *term, RhoTask *task);

/* The texts go into `texts`, and stay the dictionary's. */
TermChoices key_choices(Ids values, TermKind kind, const Dict *terms, GPtrArray *texts);
