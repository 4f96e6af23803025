/* The executor's entry point: plans a query and pulls its result, a batch at a time.
 *
 * The algebra becomes logical operators (logical_op.h), is rewritten by rules (optimise.h), and
 * is planned (plan.h) into a pipeline of physical operators (pipeline.h, operators.h). */
#pragma once

#include "engine/algebra/query.h"
#include "engine/base/json_writer.h"
#include "engine/exec/options.h"
#include "engine/exec/rows.h"
#include "engine/store/graph.h"

typedef struct Cursor Cursor;

/* `query`, `dataset` and `budget`, which is not NULL, must outlive the cursor. The dataset is
 * taken as it is: FROM conjuncts are the caller's. */
Cursor *cursor_new(const Query *query, const Dataset *dataset, const ExecOptions *options,
                   Budget *budget, GError **error);
void cursor_free(Cursor *cursor);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Cursor, cursor_free)

/* The next rows, valid until the next call; none at the end. False on an error. */
bool cursor_next(Cursor *cursor, Rows *rows, GError **error);

/* The dictionary of the rows' ids. */
const Dict *cursor_terms(const Cursor *cursor);

/* For a cursor that has ended with an empty result. If a FILTER, or one operand of its &&, was an
 * error on every row that it saw, and not only for unbound variables: one line with the call, its
 * operands' datatypes, and a cast that would help. Otherwise NULL. It may read the dataset. Free
 * with g_free(). */
char *cursor_type_error_note(const Cursor *cursor);

/* The plan, with estimated rows, rows so far and time for each operator. Free with g_free(). */
char *cursor_explain(const Cursor *cursor, bool json);

/* Writes the same plan as one JSON object; `key` is as in json_writer.h. */
void cursor_write_plan(const Cursor *cursor, JsonWriter *json, const char *key);
