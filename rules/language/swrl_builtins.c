#include "rules/language/swrl_builtins.h"

#include "engine/rdf/vocab.h"

#include <string.h>

#define SWRLB_NS "http://www.w3.org/2003/11/swrlb#"
#define FN(name) "<http://www.w3.org/2005/xpath-functions#" name ">"
#define MATH(name) "<http://www.w3.org/2005/xpath-functions/math#" name ">"

/* A decimal quotient is rounded to the nearest, so its truncation can be too far from zero by one.
 */
#define TRUNCATED "xsd:integer($1 / $2)"
#define QUOTIENT                                                                                   \
    "(" TRUNCATED " - IF(ABS(" TRUNCATED " * $2) > ABS($1), IF(" TRUNCATED " < 0, -1, 1), 0))"

#define TEST(word, text)                                                                           \
    {                                                                                              \
        .name = (word), .fewest = 2, .most = 2, .expression = (text)                               \
    }
#define FUNCTION(word, count, text)                                                                \
    {                                                                                              \
        .name = (word), .has_result = true, .fewest = (count), .most = (count),                    \
        .expression = (text)                                                                       \
    }
#define VARIADIC(word, least, greatest, text, between)                                             \
    {                                                                                              \
        .name = (word), .has_result = true, .fewest = (least), .most = (greatest),                 \
        .expression = (text), .separator = (between)                                               \
    }

static const SwrlBuiltin BUILTINS[] = {
    FUNCTION("equal", 1, "$1"),
    TEST("notEqual", "$1 != $2"),
    TEST("lessThan", "$1 < $2"),
    TEST("lessThanOrEqual", "$1 <= $2"),
    TEST("greaterThan", "$1 > $2"),
    TEST("greaterThanOrEqual", "$1 >= $2"),

    VARIADIC("add", 1, G_MAXUINT, "0 + $*", " + "),
    VARIADIC("multiply", 1, G_MAXUINT, "1 * $*", " * "),
    FUNCTION("subtract", 2, "$1 - $2"),
    FUNCTION("divide", 2, "$1 / $2"),
    FUNCTION("integerDivide", 2, QUOTIENT),
    FUNCTION("mod", 2, RHO_FUNCTION("mod") "($1, $2)"),
    FUNCTION("pow", 2, MATH("pow") "($1, $2)"),
    FUNCTION("unaryPlus", 1, "+($1)"),
    FUNCTION("unaryMinus", 1, "-($1)"),
    FUNCTION("abs", 1, "ABS($1)"),
    FUNCTION("ceiling", 1, "CEIL($1)"),
    FUNCTION("floor", 1, "FLOOR($1)"),
    FUNCTION("round", 1, "ROUND($1)"),
    FUNCTION("roundHalfToEven", 1, "IF($1 - FLOOR($1) = 0.5, 2 * ROUND($1 / 2), ROUND($1))"),
    FUNCTION("sin", 1, MATH("sin") "($1)"),
    FUNCTION("cos", 1, MATH("cos") "($1)"),
    FUNCTION("tan", 1, MATH("tan") "($1)"),

    FUNCTION("booleanNot", 1, "!($1)"),

    TEST("stringEqualIgnoreCase", "LCASE($1) = LCASE($2)"),
    TEST("contains", "CONTAINS($1, $2)"),
    TEST("containsIgnoreCase", "CONTAINS(LCASE($1), LCASE($2))"),
    TEST("startsWith", "STRSTARTS($1, $2)"),
    TEST("endsWith", "STRENDS($1, $2)"),
    {.name = "matches", .fewest = 2, .most = 3, .expression = "REGEX($*)", .separator = ", "},
    VARIADIC("stringConcat", 1, G_MAXUINT, FN("concat") "('', $*)", ", "),
    VARIADIC("substring", 2, 3, "SUBSTR($*)", ", "),
    VARIADIC("replace", 3, 4, "REPLACE($*)", ", "),
    VARIADIC("translate", 3, 3, FN("translate") "($*)", ", "),
    FUNCTION("stringLength", 1, "STRLEN($1)"),
    FUNCTION("normalizeSpace", 1, "STR(xsd:token(STR($1)))"),
    FUNCTION("upperCase", 1, "UCASE($1)"),
    FUNCTION("lowerCase", 1, "LCASE($1)"),
    FUNCTION("substringBefore", 2, "STRBEFORE($1, $2)"),
    FUNCTION("substringAfter", 2, "STRAFTER($1, $2)"),
};

const SwrlBuiltin *swrl_builtin_find(const char *term)
{
    if (!g_str_has_prefix(term, "<" SWRLB_NS))
        return NULL;
    const char *name = term + strlen("<" SWRLB_NS);
    for (const SwrlBuiltin *builtin = BUILTINS; builtin < BUILTINS + G_N_ELEMENTS(BUILTINS);
         builtin++)
        if (g_str_has_prefix(name, builtin->name) && name[strlen(builtin->name)] == '>')
            return builtin;
    return NULL;
}

void swrl_builtin_append(GString *out, const SwrlBuiltin *builtin, const char *const *operands,
                         size_t count)
{
    for (const char *at = builtin->expression; *at; at++) {
        if (*at != '$')
            g_string_append_c(out, *at);
        else if (*++at != '*')
            g_string_append(out, operands[*at - '1']);
        else
            for (size_t i = 0; i < count; i++)
                g_string_append_printf(out, "%s%s", i ? builtin->separator : "", operands[i]);
    }
}
