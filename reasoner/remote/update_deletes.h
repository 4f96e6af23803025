/* Passes over the DELETE template of an operation, whose quads must be the caller's own. Each is
 * linear in the size of the templates. */
#pragma once

#include "reasoner/remote/update.h"

/* Turns DELETE WHERE on one triple without variables into DELETE DATA, since Virtuoso may take such
 * a pattern for true. Returns whether the WHERE needs lowering. That of a DELETE WHERE on one
 * pattern does not, unless it has a string with another form to match. */
bool update_simplify_delete_where(const UpdateRequest *request, UpdateOperation *operation);

/* Drops each deleted pattern that is also inserted. That changes nothing under the standard, but
 * given two equal templates Virtuoso 7.2.5 only deletes. */
void update_drop_reinserted(UpdateOperation *operation);

/* A query matches both forms of a string, so this adds the other form of each that is deleted. */
bool update_delete_both_forms(const UpdateRequest *request, UpdateOperation *operation,
                              GError **error);
