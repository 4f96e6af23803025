/* Algebra to text. Free each result with g_free(). */
#pragma once

#include "engine/syntax/parse.h"

/* A query that parses again in `dialect` and has the same solutions, or RHO_ERROR_UNSUPPORTED with
 * what the dialect cannot express. */
char *print_query(const Query *query, Dialect dialect, GError **error);

/* Any algebra, for people to read: SPARQL where that will do, else nSPARQL's notation. */
char *print_query_for_reading(const Query *query);

/* One OP_TRIPLE or OP_PATH, one path, and one expression, each on one line, for people to read. */
char *print_pattern(const Query *query, const Op *pattern);
char *print_path(const Query *query, const Path *path);
char *print_expr(const Query *query, const Expr *expr);
