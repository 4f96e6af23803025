/* Notes on why a query on loaded data finds nothing. */
#pragma once

#include "reasoner/core/results.h"
#include "reasoner/local/request.h"

/* Notes that the default graph has no data while named graphs do, if that is so. */
void note_only_named(const RhoData *data, RhoTask *task);

/* Gives the notes that are known now, and has `source` give the rest if it ends empty. `cursor`
 * runs `query` on `graphs`. What is new belongs to `arena`. */
void notes_attach(RowSource *source, const LocalRequest *request, const Query *query,
                  const Graphs *graphs, const Cursor *cursor, Arena *arena);
