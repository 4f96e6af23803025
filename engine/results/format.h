/* The formats that results are written in. */
#pragma once

#include <stdbool.h>

typedef enum {
    RESULT_TABLE, /* Aligned, with prefixed names, for a terminal. */
    RESULT_TSV,
    RESULT_CSV,
    RESULT_JSON,
    RESULT_XML,
    RESULT_TURTLE,
    RESULT_NTRIPLES,
    RESULT_NQUADS,
    RESULT_TRIG,
    RESULT_RDFXML,
} ResultFormat;

/* row_writer.h has its functions, and row_syntax.h its fields. */
typedef struct RowWriter RowWriter;

/* Whether it is for a GraphWriter, and not for a RowWriter. */
static inline bool result_format_is_graph(ResultFormat format)
{
    return format >= RESULT_TURTLE;
}
