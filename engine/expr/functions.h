/* The functions and operators that need all their arguments, by the file that has them. Each is
 * an Apply; builtins.c or extensions.c says which kinds of argument reach it. */
#pragma once

#include "engine/expr/program.h"

/* Sets of kinds, for Builtin.accepts. */
enum {
    IRI = 1 << VALUE_IRI,
    NUMBER = 1 << VALUE_NUMBER,
    DATE_TIME = 1 << VALUE_DATE_TIME,
    DURATION = 1 << VALUE_DURATION,
    QUANTITY = NUMBER | DATE_TIME | DURATION,
    SIMPLE = 1 << VALUE_STRING,
    STRING = SIMPLE | 1 << VALUE_TAGGED,
    LITERAL = QUANTITY | STRING | 1 << VALUE_BOOLEAN | 1 << VALUE_OTHER,
    TERM = LITERAL | IRI | 1 << VALUE_BLANK | 1 << VALUE_TRIPLE,
};

static inline const Value *argument(const ExprNode *call, size_t index)
{
    return &call->args[index].value;
}

/* functions_term.c: SPARQL 1.1, sections 17.4.2 and 17.5. */
Value apply_is_numeric(Program *program, ExprNode *call);
Value apply_str(Program *program, ExprNode *call);
Value apply_lang(Program *program, ExprNode *call);
Value apply_datatype(Program *program, ExprNode *call);
Value apply_iri(Program *program, ExprNode *call);
Value apply_bnode(Program *program, ExprNode *call);
Value apply_strdt(Program *program, ExprNode *call);
Value apply_strlang(Program *program, ExprNode *call);
Value apply_uuid(Program *program, ExprNode *call);
Value apply_cast(Program *program, ExprNode *call);
Value apply_local_name(Program *program, ExprNode *call);
Value apply_namespace(Program *program, ExprNode *call);

/* functions_string.c: sections 17.4.3 and 17.4.6. */
Value apply_strlen(Program *program, ExprNode *call);
Value apply_substr(Program *program, ExprNode *call);
Value apply_ucase(Program *program, ExprNode *call);
Value apply_lcase(Program *program, ExprNode *call);
Value apply_starts_or_ends(Program *program, ExprNode *call);
Value apply_search(Program *program, ExprNode *call);
Value apply_encode_for_uri(Program *program, ExprNode *call);
Value apply_concat(Program *program, ExprNode *call);
Value apply_join_strings(Program *program, ExprNode *call);
Value apply_translate(Program *program, ExprNode *call);
Value apply_langmatches(Program *program, ExprNode *call);
Value apply_hash(Program *program, ExprNode *call);

/* functions_regex.c: sections 17.4.3.14 and 17.4.3.15. */
Value apply_regex(Program *program, ExprNode *call);
Value apply_replace(Program *program, ExprNode *call);

/* functions_number.c: sections 17.3, 17.4.4 and 17.4.5. */
Value apply_arithmetic(Program *program, ExprNode *call);
Value apply_sign(Program *program, ExprNode *call);
Value apply_rounding(Program *program, ExprNode *call);
Value apply_rand(Program *program, ExprNode *call);
Value apply_now(Program *program, ExprNode *call);
Value apply_field(Program *program, ExprNode *call);
Value apply_timezone(Program *program, ExprNode *call);
Value apply_tz(Program *program, ExprNode *call);

/* functions_math.c: XPath Functions and Operators 3.1, sections 4.2.6 and 4.8. */
Value apply_mod(Program *program, ExprNode *call);
Value apply_math(Program *program, ExprNode *call);
Value apply_pi(Program *program, ExprNode *call);
Value apply_pow(Program *program, ExprNode *call);
Value apply_atan2(Program *program, ExprNode *call);

/* functions_datatype.c: rhopath's own, on value spaces and facets. */
Value apply_in_datatype(Program *program, ExprNode *call);
Value apply_canonical(Program *program, ExprNode *call);
Value apply_same_value(Program *program, ExprNode *call);
Value apply_length(Program *program, ExprNode *call);
Value apply_comparable(Program *program, ExprNode *call);
Value apply_pattern_regex(Program *program, ExprNode *call);

/* functions_path.c: PSPARQL. */
Value apply_path_length(Program *program, ExprNode *call);
Value apply_path_is_inverse(Program *program, ExprNode *call);
