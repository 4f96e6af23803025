/* Runs queries for the tests of the planner and its operators. */
#pragma once

#include "engine/exec/cursor.h"
#include "tests/support/data.h"
#include "tests/support/main.h"

Query *try_parse(const TestData *data, const char *text, GError **error);

/* Fails the test on a syntax error. */
Query *parse(const TestData *data, const char *text);

/* The rest of the cursor's rows (see isomorphic.h), or NULL on an error. */
GPtrArray *drain(Cursor *cursor, GError **error);

/* `budget` may be NULL. */
GPtrArray *run(const TestData *data, const Query *query, const ExecOptions *options, Budget *budget,
               GError **error);

/* The rows as "a b|c -": local names and lexical forms, "_" for a blank node, "-" for unbound. They
 * are sorted unless `ordered`. */
char *abbreviate(const GPtrArray *rows, bool ordered);

/* The plan after a whole run, as lines with no numbers. */
char *plan_of(const TestData *data, const char *text);

/* `count` copies of `pattern`, in which "@" stands for i and "#" for i + 1, between two texts. */
char *repeat(const char *before, const char *pattern, size_t count, const char *after);
