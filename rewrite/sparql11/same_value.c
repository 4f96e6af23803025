#include "rewrite/sparql11/same_value.h"

#include "engine/algebra/query.h"
#include "engine/expr/datatype.h"
#include "engine/expr/lexical_variants.h"
#include "engine/expr/value.h"
#include "engine/expr/value_space.h"
#include "engine/rdf/vocab.h"

#define CALL(function, ...)                                                                        \
    expr_call(arena, function, (Expr *[]){__VA_ARGS__},                                            \
              sizeof((Expr *[]){__VA_ARGS__}) / sizeof(Expr *))

static bool is_in(const Dict *terms, Id literal, Span datatype)
{
    Scratch scratch = {0};
    Value value;
    value_read_id(&value, terms, literal, &scratch);
    bool contained = value_space_contains(datatype, &value, &scratch) == TRUTH_TRUE;
    scratch_clear(&scratch);
    return contained;
}

bool same_value_is_standard(const Dict *terms, Id constant)
{
    return dict_kind(terms, constant) == TERM_LITERAL &&
           (is_in(terms, constant, span_of(XSD_NS "decimal")) ||
            is_in(terms, constant, span_of(XSD_NS "boolean")) ||
            is_in(terms, constant, span_of(XSD_NS "string")));
}

/* Free it with g_free(). */
static char *canonical_term(const Dict *terms, Id literal)
{
    Scratch scratch = {0};
    Span key = lexical_variants_key(terms, literal, &scratch);
    char *text = g_strndup(key.data, key.length);
    scratch_clear(&scratch);
    return text;
}

bool same_value_holds(const Dict *terms, Id term, Id constant)
{
    g_autofree char *own =
        dict_kind(terms, term) == TERM_LITERAL ? canonical_term(terms, term) : NULL;
    g_autofree char *wanted = canonical_term(terms, constant);
    return g_strcmp0(own, wanted) == 0;
}

static Expr *owned_term(Arena *arena, char *text)
{
    return expr_term(arena, ARENA_OWN(arena, text, g_free));
}

/* A string has one lexical form in each type that holds it, and another as rdf:PlainLiteral. */
static Expr *is_string(Arena *arena, const Expr *operand, const Dict *terms, Id constant,
                       const char *canonical)
{
    g_autoptr(GPtrArray) types = g_ptr_array_new();
    g_ptr_array_add(types, CALL(FN_DATATYPE, expr_copy(arena, operand)));
    g_ptr_array_add(types, expr_term(arena, XSD("string")));
    for (const Datatype *type = derived_string_types; type->iri.length; type++)
        if (is_in(terms, constant, type->iri))
            g_ptr_array_add(types,
                            owned_term(arena, g_strdup_printf("<%.*s>", (int)type->iri.length,
                                                              type->iri.data)));
    Expr *has_text =
        CALL(FN_EQUAL, CALL(FN_STR, expr_copy(arena, operand)), expr_term(arena, canonical));
    Expr *has_type = expr_call(arena, FN_IN, (Expr **)types->pdata, types->len);
    Expr *plain = owned_term(arena, g_strdup_printf("%.*s@\"^^<" RDF_NS "PlainLiteral>",
                                                    (int)strlen(canonical) - 1, canonical));
    return CALL(FN_OR, CALL(FN_AND, has_text, has_type),
                CALL(FN_SAME_TERM, expr_copy(arena, operand), plain));
}

Expr *same_value_to_standard(Arena *arena, const Expr *operand, const Dict *terms, Id constant)
{
    const char *canonical = ARENA_OWN(arena, canonical_term(terms, constant), g_free);
    if (is_in(terms, constant, span_of(XSD_NS "string")))
        return is_string(arena, operand, terms, constant, canonical);
    Expr *is_equal = CALL(FN_EQUAL, expr_copy(arena, operand), expr_term(arena, canonical));
    if (is_in(terms, constant, span_of(XSD_NS "boolean")))
        return is_equal;
    return CALL(FN_AND,
                CALL(FN_NOT_IN, CALL(FN_DATATYPE, expr_copy(arena, operand)),
                     expr_term(arena, XSD("float")), expr_term(arena, XSD("double"))),
                is_equal);
}
