#include "engine/expr/compare.h"

#include "engine/expr/datatype.h"
#include "engine/expr/spans.h"
#include "engine/expr/value.h"

Truth value_truth(const Value *value)
{
    if (value->kind == VALUE_BOOLEAN)
        return truth_of(value->boolean);
    if (value->kind == VALUE_NUMBER)
        return truth_of(number_is_true(&value->number));
    if (value->kind == VALUE_STRING || value->kind == VALUE_TAGGED)
        return truth_of(value->text.length > 0);
    /* An invalid number or boolean is false. */
    const Datatype *type = value->kind == VALUE_OTHER ? datatype_find(value->datatype) : NULL;
    return type && (type->kind == VALUE_NUMBER || type->kind == VALUE_BOOLEAN) ? TRUTH_FALSE
                                                                               : TRUTH_ERROR;
}

static bool same_lexical_form(const Value *a, const Value *b)
{
    if (a->id != NO_ID && b->id != NO_ID)
        return a->id == b->id;
    return a->kind == b->kind && span_equal(a->text, b->text) &&
           span_equal(a->datatype, b->datatype) && a->derived == b->derived;
}

bool value_same_term(const Value *a, const Value *b, Scratch *scratch)
{
    Value x = value_with_lexical_form(a, scratch);
    Value y = value_with_lexical_form(b, scratch);
    return same_lexical_form(&x, &y);
}

/* SPARQL 1.2, sameValue: part by part, where an error outweighs a difference. */
static Truth triples_equal(Span a, Span b)
{
    Span left[3];
    Span right[3];
    term_split_triple(a, left);
    term_split_triple(b, right);
    g_auto(Scratch) scratch = {0};
    Truth result = TRUTH_TRUE;
    for (size_t i = 0; i < G_N_ELEMENTS(left) && result != TRUTH_ERROR; i++) {
        Value x;
        Value y;
        value_read(&x, left[i], &scratch);
        value_read(&y, right[i], &scratch);
        Truth equal = value_equal(&x, &y);
        if (equal != TRUTH_TRUE)
            result = equal;
    }
    return result;
}

Truth value_equal(const Value *a, const Value *b)
{
    if (a->kind == VALUE_ERROR || b->kind == VALUE_ERROR)
        return TRUTH_ERROR;
    if (a->kind == VALUE_TRIPLE && b->kind == VALUE_TRIPLE)
        return triples_equal(a->text, b->text);
    if (!value_is_literal(a) || !value_is_literal(b) || a->kind == VALUE_TAGGED ||
        b->kind == VALUE_TAGGED)
        return truth_of(same_lexical_form(a, b));
    if (a->kind == VALUE_OTHER || b->kind == VALUE_OTHER)
        return same_lexical_form(a, b) ? TRUTH_TRUE : TRUTH_ERROR;
    if (a->kind != b->kind ||
        (a->kind == VALUE_DATE_TIME && a->date_time.type != b->date_time.type))
        return TRUTH_FALSE;
    Order order = value_compare(a, b);
    /* Durations without an order between them are still unequal. */
    return order == ORDER_ERROR && a->kind != VALUE_DURATION ? TRUTH_ERROR
                                                             : truth_of(order == ORDER_EQUAL);
}

enum {
    KEY_FLOAT_ON_LEFT = VALUE_TRIPLE + 1,
    KEY_FLOAT_ON_RIGHT
};

static void set_key(ValueKey key, uint32_t kind, uint64_t bits)
{
    key[0] = kind;
    key[1] = (uint32_t)bits;
    key[2] = (uint32_t)(bits >> 32U);
}

static uint64_t bits_of(double real)
{
    uint64_t bits = 0;
    if (real != 0) /* 0 and -0 must have the same key. */
        memcpy(&bits, &real, sizeof bits);
    return bits;
}

static uint64_t fold(Wide ticks)
{
    return (uint64_t)(ticks % INT64_MAX);
}

/* Equal numbers are the same double, but for an exact one that is rounded to meet a float. */
static size_t number_keys(const Number *number, bool is_left, ValueKey keys[2])
{
    double real = number_to_double(number);
    set_key(keys[0], VALUE_NUMBER, bits_of(real));
    if (number->type == NUMBER_DOUBLE)
        return 1;
    Number single;
    number_convert(number, NUMBER_FLOAT, NULL, &single);
    bool is_float = number->type == NUMBER_FLOAT;
    set_key(keys[1], is_float == is_left ? KEY_FLOAT_ON_LEFT : KEY_FLOAT_ON_RIGHT,
            bits_of(single.real));
    return is_float || single.real != real ? 2 : 1;
}

/* A hash of the IRIs and blank nodes, which equal triple terms have in common. */
static uint64_t triple_key(Span triple)
{
    Span parts[3];
    term_split_triple(triple, parts);
    uint64_t key = 0;
    for (size_t i = 0; i < G_N_ELEMENTS(parts); i++) {
        if (term_is_triple(parts[i].data))
            key = 31 * key + triple_key(parts[i]);
        else if (term_kind(parts[i].data) != TERM_LITERAL)
            key = 31 * key + dict_hash(parts[i]);
    }
    return key;
}

size_t value_keys(const Value *value, bool is_left, ValueKey keys[2])
{
    uint64_t bits = value->id;
    if (value->kind == VALUE_NUMBER)
        return number_keys(&value->number, is_left, keys);
    if (value->kind == VALUE_BOOLEAN)
        bits = value->boolean;
    else if (value->kind == VALUE_DATE_TIME)
        bits = fold(date_time_instant(&value->date_time));
    else if (value->kind == VALUE_DURATION)
        bits = fold(value->duration.ticks + value->duration.months);
    else if (value->kind == VALUE_TRIPLE)
        bits = triple_key(value->text);
    set_key(keys[0], value->kind, bits);
    return value->kind != VALUE_ERROR;
}

Order value_compare(const Value *a, const Value *b)
{
    if (a->kind != b->kind)
        return ORDER_ERROR;
    switch (a->kind) {
    case VALUE_NUMBER:
        return number_compare(&a->number, &b->number);
    case VALUE_BOOLEAN:
        return ORDER_OF(a->boolean, b->boolean);
    case VALUE_DATE_TIME:
        return a->date_time.type == b->date_time.type
                   ? date_time_compare(&a->date_time, &b->date_time)
                   : ORDER_ERROR;
    case VALUE_DURATION:
        return duration_compare(&a->duration, &b->duration);
    case VALUE_STRING:
    case VALUE_TAGGED:
        return span_equal(a->language, b->language) ? (Order)span_compare(a->text, b->text)
                                                    : ORDER_ERROR;
    default:
        return ORDER_ERROR;
    }
}
