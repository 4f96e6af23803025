/* Truth, equality and order of values (SPARQL 1.1, sections 17.2.2 and 17.3). */
#pragma once

#include "engine/expr/value.h"

typedef enum {
    TRUTH_FALSE = 0,
    TRUTH_TRUE = 1,
    TRUTH_ERROR = 2,
} Truth;

static inline Truth truth_of(bool boolean)
{
    return boolean ? TRUTH_TRUE : TRUTH_FALSE;
}

static inline Truth truth_not(Truth truth)
{
    return truth == TRUTH_ERROR ? truth : truth_of(truth == TRUTH_FALSE);
}

/* The effective boolean value. */
Truth value_truth(const Value *value);

/* sameTerm. Neither is an error. */
bool value_same_term(const Value *a, const Value *b, Scratch *scratch);

/* The operator =. Valid literals of unrelated known types are unequal, which is an extension that
 * section 17.3.1 allows. */
Truth value_equal(const Value *a, const Value *b);

enum {
    VALUE_KEY_WIDTH = 3
};

typedef uint32_t ValueKey[VALUE_KEY_WIDTH];

/* Keys to hash a term by, as the left or the right operand of =. Returns how many it has. Two
 * operands share at most one key, and equal ones do share one. Some need two keys, since = is not
 * transitive: 0.1 equals both the float and the double nearest to it, and those differ. A
 * string is keyed by its id, which must be that of the plain string. */
size_t value_keys(const Value *value, bool is_left, ValueKey keys[2]);

/* For the operators <, >, <= and >=. */
Order value_compare(const Value *a, const Value *b);
