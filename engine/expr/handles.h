/* The types that the interface (evaluate.h) and the implementation (program.h) share. */
#pragma once

#include "engine/algebra/query.h"
#include "engine/rdf/dict.h"

typedef struct Evaluator Evaluator;
typedef struct Program Program;

/* Decides an EXPR_EXISTS. It may run other programs of the same evaluator. */
typedef bool (*ExistsFunc)(void *data, const Expr *exists, const Id *const *columns, size_t row);
