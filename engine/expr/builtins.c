/* Which function computes each call, and the kinds of argument that it accepts. */
#include "engine/expr/functions.h"

static const Builtin builtins[N_FUNCTIONS] = {
    [FN_ADD] = {apply_arithmetic, {QUANTITY, QUANTITY}},
    [FN_SUBTRACT] = {apply_arithmetic, {QUANTITY, QUANTITY}},
    [FN_MULTIPLY] = {apply_arithmetic, {NUMBER | DURATION, NUMBER | DURATION}},
    [FN_DIVIDE] = {apply_arithmetic, {NUMBER | DURATION, NUMBER | DURATION}},
    [FN_PLUS] = {apply_sign, {NUMBER}},
    [FN_NEGATE] = {apply_sign, {NUMBER}},
    [FN_IS_NUMERIC] = {apply_is_numeric, {TERM}},
    [FN_STR] = {apply_str, {LITERAL | IRI}},
    [FN_LANG] = {apply_lang, {LITERAL}},
    [FN_DATATYPE] = {apply_datatype, {LITERAL}},
    [FN_IRI] = {apply_iri, {SIMPLE | IRI}},
    [FN_BNODE] = {apply_bnode, {SIMPLE}},
    [FN_STRDT] = {apply_strdt, {SIMPLE, IRI}},
    [FN_STRLANG] = {apply_strlang, {SIMPLE, SIMPLE}},
    [FN_UUID] = {apply_uuid},
    [FN_STRUUID] = {apply_uuid},
    [FN_STRLEN] = {apply_strlen, {STRING}},
    [FN_SUBSTR] = {apply_substr, {STRING, NUMBER, NUMBER}},
    [FN_UCASE] = {apply_ucase, {STRING}},
    [FN_LCASE] = {apply_lcase, {STRING}},
    [FN_STRSTARTS] = {apply_starts_or_ends, {STRING, STRING}},
    [FN_STRENDS] = {apply_starts_or_ends, {STRING, STRING}},
    [FN_CONTAINS] = {apply_search, {STRING, STRING}},
    [FN_STRBEFORE] = {apply_search, {STRING, STRING}},
    [FN_STRAFTER] = {apply_search, {STRING, STRING}},
    [FN_ENCODE_FOR_URI] = {apply_encode_for_uri, {STRING}},
    [FN_CONCAT] = {apply_concat, {STRING, STRING, STRING}},
    [FN_LANGMATCHES] = {apply_langmatches, {SIMPLE, SIMPLE}},
    [FN_REGEX] = {apply_regex, {STRING, SIMPLE, SIMPLE}},
    [FN_REPLACE] = {apply_replace, {STRING, SIMPLE, SIMPLE}},
    [FN_ABS] = {apply_sign, {NUMBER}},
    [FN_ROUND] = {apply_rounding, {NUMBER}},
    [FN_CEIL] = {apply_rounding, {NUMBER}},
    [FN_FLOOR] = {apply_rounding, {NUMBER}},
    [FN_RAND] = {apply_rand},
    [FN_NOW] = {apply_now},
    [FN_YEAR] = {apply_field, {DATE_TIME | DURATION}},
    [FN_MONTH] = {apply_field, {DATE_TIME | DURATION}},
    [FN_DAY] = {apply_field, {DATE_TIME | DURATION}},
    [FN_HOURS] = {apply_field, {DATE_TIME | DURATION}},
    [FN_MINUTES] = {apply_field, {DATE_TIME | DURATION}},
    [FN_SECONDS] = {apply_field, {DATE_TIME | DURATION}},
    [FN_TIMEZONE] = {apply_timezone, {DATE_TIME}},
    [FN_TZ] = {apply_tz, {DATE_TIME}},
    [FN_MD5] = {apply_hash, {SIMPLE}},
    [FN_SHA1] = {apply_hash, {SIMPLE}},
    [FN_SHA256] = {apply_hash, {SIMPLE}},
    [FN_SHA384] = {apply_hash, {SIMPLE}},
    [FN_SHA512] = {apply_hash, {SIMPLE}},
    [FN_PATH_LENGTH] = {apply_path_length, {SIMPLE}},
    [FN_PATH_IS_INVERSE] = {apply_path_is_inverse, {SIMPLE, SIMPLE}},
};

const Builtin *builtin_find(Function function)
{
    return builtins[function].apply ? &builtins[function] : NULL;
}

const Builtin *builtin_for_casts(void)
{
    static const Builtin cast = {apply_cast, {LITERAL | IRI}};
    return &cast;
}
