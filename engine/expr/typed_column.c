#include "engine/expr/typed_column.h"

#include "engine/expr/program.h"

enum {
    INTERNED_BITS = 12,
    INTERNS_BEFORE_MEMO = 64 /* A small query is not worth the memory. */
};

Value typed_column_value(const Evaluator *evaluator, const TypedColumn *column, size_t row,
                         Scratch *scratch)
{
    Scalar scalar = column->scalars[row];
    Value value = {0};
    if (scalar_is_value(scalar))
        scalar_to_value(scalar, &value);
    else if (scalar_kind(scalar) == SCALAR_WIDE)
        value = value_of_number(column->numbers[row]);
    else
        value_read_id(&value, evaluator->terms, column->ids[row], scratch);
    return value;
}

static Id intern_afresh(Evaluator *evaluator, Scalar scalar)
{
    scratch_reset(&evaluator->scratch);
    Value value = value_of_scalar(scalar, &evaluator->scratch);
    return value_intern(&value, evaluator->terms, &evaluator->scratch);
}

/* A direct-mapped cache saves formatting and hashing a value that recurs. */
Id scalar_intern(Evaluator *evaluator, Scalar scalar)
{
    if (G_UNLIKELY(!evaluator->interned)) {
        if (evaluator->n_interns++ < INTERNS_BEFORE_MEMO)
            return intern_afresh(evaluator, scalar);
        evaluator->interned = evaluator_alloc(evaluator, 1 << INTERNED_BITS, sizeof(Memo));
    }
    Memo *memo =
        &evaluator->interned[scalar * UINT64_C(0x9E3779B97F4A7C15) >> (64 - INTERNED_BITS)];
    if (memo->scalar != scalar)
        *memo = (Memo){.result = intern_afresh(evaluator, scalar), .scalar = scalar};
    return memo->result;
}

Id typed_column_id(Evaluator *evaluator, const TypedColumn *column, size_t row)
{
    if (column->ids[row] != NO_ID)
        return column->ids[row];
    if (scalar_kind(column->scalars[row]) != SCALAR_WIDE)
        return scalar_intern(evaluator, column->scalars[row]);
    scratch_reset(&evaluator->scratch);
    Value value = value_of_number(column->numbers[row]);
    return value_intern(&value, evaluator->terms, &evaluator->scratch);
}
