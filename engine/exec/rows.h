/* A batch of a query's result, by column. */
#pragma once

#include "engine/base/ids.h"

/* SELECT has its projection as columns. ASK has none, and one row for true. CONSTRUCT and DESCRIBE
 * have three, and give each triple once. */
typedef struct {
    size_t n_rows;
    size_t n_columns;
    const Id *const *columns; /* None is NULL; NO_ID is unbound. */
} Rows;
