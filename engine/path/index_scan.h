/* A path that comes down to one step along `next`: read straight from the indexes, with no search.
 * That is every plain triple pattern, and most rewritten ones. */
#pragma once

#include "engine/path/match_batch.h"
#include "engine/path/step.h"

typedef struct Link Link;

/* The step's scope owns it. */
Link *link_new(const Step *step);

const Step *link_step(const Link *link, bool backward);

/* Where it leads from a term, each once. Valid until the next call. */
Ids link_from(Link *link, Id term, bool backward);

/* At least as many as link_from() gives, without reading them. */
size_t link_fan_out(const Link *link, Id term, bool backward);

bool link_holds(Link *link, Id from, Id to);

/* All its pairs, each once. */
void link_scan_start(Link *link);
bool link_scan_next(Link *link, MatchBatch *matches);
