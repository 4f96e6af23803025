/* Expressions and aggregates (SPARQL 1.1, sections 17 and 18.5.1). */
#pragma once

#include "engine/algebra/path.h"

/* X(id, spelling, fewest arguments, most arguments or -1) */
#define OPERATORS(X)                                                                               \
    X(OR, "||", 2, -1)                                                                             \
    X(AND, "&&", 2, -1)                                                                            \
    X(NOT, "!", 1, 1)                                                                              \
    X(EQUAL, "=", 2, 2)                                                                            \
    X(NOT_EQUAL, "!=", 2, 2)                                                                       \
    X(LESS, "<", 2, 2)                                                                             \
    X(GREATER, ">", 2, 2)                                                                          \
    X(LESS_OR_EQUAL, "<=", 2, 2)                                                                   \
    X(GREATER_OR_EQUAL, ">=", 2, 2)                                                                \
    X(IN, "IN", 1, -1)                                                                             \
    X(NOT_IN, "NOT IN", 1, -1)                                                                     \
    X(ADD, "+", 2, 2)                                                                              \
    X(SUBTRACT, "-", 2, 2)                                                                         \
    X(MULTIPLY, "*", 2, 2)                                                                         \
    X(DIVIDE, "/", 2, 2)                                                                           \
    X(PLUS, "+", 1, 1)                                                                             \
    X(NEGATE, "-", 1, 1)

/* The parser reads URI as IRI, and isURI as isIRI. */
#define BUILT_INS(X)                                                                               \
    X(BOUND, "BOUND", 1, 1)                                                                        \
    X(IF, "IF", 3, 3)                                                                              \
    X(COALESCE, "COALESCE", 0, -1)                                                                 \
    X(SAME_TERM, "sameTerm", 2, 2)                                                                 \
    X(IS_IRI, "isIRI", 1, 1)                                                                       \
    X(IS_BLANK, "isBlank", 1, 1)                                                                   \
    X(IS_LITERAL, "isLiteral", 1, 1)                                                               \
    X(IS_NUMERIC, "isNumeric", 1, 1)                                                               \
    X(STR, "STR", 1, 1)                                                                            \
    X(LANG, "LANG", 1, 1)                                                                          \
    X(DATATYPE, "DATATYPE", 1, 1)                                                                  \
    X(IRI, "IRI", 1, 1)                                                                            \
    X(BNODE, "BNODE", 0, 1)                                                                        \
    X(STRDT, "STRDT", 2, 2)                                                                        \
    X(STRLANG, "STRLANG", 2, 2)                                                                    \
    X(UUID, "UUID", 0, 0)                                                                          \
    X(STRUUID, "STRUUID", 0, 0)                                                                    \
    X(STRLEN, "STRLEN", 1, 1)                                                                      \
    X(SUBSTR, "SUBSTR", 2, 3)                                                                      \
    X(UCASE, "UCASE", 1, 1)                                                                        \
    X(LCASE, "LCASE", 1, 1)                                                                        \
    X(STRSTARTS, "STRSTARTS", 2, 2)                                                                \
    X(STRENDS, "STRENDS", 2, 2)                                                                    \
    X(CONTAINS, "CONTAINS", 2, 2)                                                                  \
    X(STRBEFORE, "STRBEFORE", 2, 2)                                                                \
    X(STRAFTER, "STRAFTER", 2, 2)                                                                  \
    X(ENCODE_FOR_URI, "ENCODE_FOR_URI", 1, 1)                                                      \
    X(CONCAT, "CONCAT", 0, -1)                                                                     \
    X(LANGMATCHES, "LANGMATCHES", 2, 2)                                                            \
    X(REGEX, "REGEX", 2, 3)                                                                        \
    X(REPLACE, "REPLACE", 3, 4)                                                                    \
    X(ABS, "ABS", 1, 1)                                                                            \
    X(ROUND, "ROUND", 1, 1)                                                                        \
    X(CEIL, "CEIL", 1, 1)                                                                          \
    X(FLOOR, "FLOOR", 1, 1)                                                                        \
    X(RAND, "RAND", 0, 0)                                                                          \
    X(NOW, "NOW", 0, 0)                                                                            \
    X(YEAR, "YEAR", 1, 1)                                                                          \
    X(MONTH, "MONTH", 1, 1)                                                                        \
    X(DAY, "DAY", 1, 1)                                                                            \
    X(HOURS, "HOURS", 1, 1)                                                                        \
    X(MINUTES, "MINUTES", 1, 1)                                                                    \
    X(SECONDS, "SECONDS", 1, 1)                                                                    \
    X(TIMEZONE, "TIMEZONE", 1, 1)                                                                  \
    X(TZ, "TZ", 1, 1)                                                                              \
    X(MD5, "MD5", 1, 1)                                                                            \
    X(SHA1, "SHA1", 1, 1)                                                                          \
    X(SHA256, "SHA256", 1, 1)                                                                      \
    X(SHA384, "SHA384", 1, 1)                                                                      \
    X(SHA512, "SHA512", 1, 1)

/* PSPARQL's functions of the strings that path variables hold. */
#define PATH_FUNCTIONS(X)                                                                          \
    X(PATH_LENGTH, "length", 1, 1)                                                                 \
    X(PATH_IS_INVERSE, "isInverse", 2, 2)

#define FUNCTION_ID(id, spelling, fewest, most) FN_##id,
typedef enum {
    OPERATORS(FUNCTION_ID) BUILT_INS(FUNCTION_ID) PATH_FUNCTIONS(FUNCTION_ID) N_FUNCTIONS
} Function;
#undef FUNCTION_ID

#define FIRST_BUILT_IN FN_BOUND
#define FIRST_PATH_FUNCTION FN_PATH_LENGTH

typedef struct {
    const char *spelling;
    int fewest, most;
} FunctionInfo;

const FunctionInfo *function_info(Function function);

typedef enum {
    EXPR_TERM,
    EXPR_VARIABLE,
    EXPR_CALL,      /* `function` on `args`. */
    EXPR_EXTENSION, /* The cast or other function that the IRI `term` names, on `args`. */
    EXPR_EXISTS,    /* NOT EXISTS is FN_NOT of this. */
} ExprKind;

typedef struct Expr {
    ExprKind kind;
    const char *term;
    Var var;
    Function function;
    size_t n_args;
    struct Expr **args;
    Op *pattern;
    size_t offset; /* In the query's source, for messages. */
} Expr;

typedef enum {
    AGGREGATE_COUNT,
    AGGREGATE_SUM,
    AGGREGATE_MIN,
    AGGREGATE_MAX,
    AGGREGATE_AVG,
    AGGREGATE_SAMPLE,
    AGGREGATE_GROUP_CONCAT,
} AggregateKind;

const char *aggregate_name(AggregateKind kind);

typedef struct {
    AggregateKind kind;
    bool distinct;
    Expr *expr;            /* NULL for COUNT(*) and COUNT(DISTINCT *). */
    const char *separator; /* A literal's text, or NULL for a space. */
    Var result;
} Aggregate;

/* Running aggregates along a path. Each term that passes the TEST_PATTERN contributes one solution
 * of its pattern. The path matches if `condition`, over the results, holds at its end. */
struct PathAggregates {
    size_t n_totals;
    const Aggregate *totals; /* COUNT, SUM or AVG, without DISTINCT. */
    const Expr *condition;
};

Expr *expr_term(Arena *arena, const char *term);
Expr *expr_variable(Arena *arena, Var var);
Expr *expr_call(Arena *arena, Function function, Expr *const *args, size_t n_args);
Expr *expr_exists(Arena *arena, Op *pattern);

static inline bool expr_is_call(const Expr *expr, Function function)
{
    return expr->kind == EXPR_CALL && expr->function == function;
}

/* Whether the two are written alike. An EXISTS is like no other. */
bool expr_equal(const Expr *a, const Expr *b);
