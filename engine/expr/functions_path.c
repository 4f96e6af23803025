/* PSPARQL's functions on the value of a path variable: a string of terms in N-Triples syntax,
 * alternating nodes and predicates, with single spaces between them. */
#include "engine/expr/functions.h"
#include "engine/expr/spans.h"

/* Takes a term, and the space after it. */
static Span take_term(Span *text)
{
    bool quoted = false;
    size_t length = 0;
    for (; length < text->length && (quoted || text->data[length] != ' '); length++) {
        if (text->data[length] == '"')
            quoted = !quoted;
        else if (text->data[length] == '\\' && length + 1 < text->length)
            length++;
    }
    Span term = {text->data, length};
    *text = span_after(*text, length);
    span_take(text, ' ');
    return term;
}

static int64_t count_terms(Span path)
{
    int64_t count = 0;
    for (; path.length; count++)
        take_term(&path);
    return count;
}

Value apply_path_length(Program *program, ExprNode *call)
{
    int64_t count = count_terms(argument(call, 0)->text);
    return count % 2 ? value_of_number(number_of_integer(count / 2)) : ERROR_VALUE;
}

/* The terms between the two ends, each with a space after it; last first if `reversed`. */
static Span inner_terms(Span path, int64_t count, bool reversed, Scratch *scratch)
{
    char *start = scratch_alloc(scratch, path.length);
    size_t length = 0;
    size_t room = path.length;
    take_term(&path);
    for (int64_t i = 2; i < count; i++) {
        Span term = take_term(&path);
        char *at = start + (reversed ? room - length - term.length - 1 : length);
        *(char *)mempcpy(at, term.data, term.length) = ' ';
        length += term.length + 1;
    }
    return (Span){start + (reversed ? room - length : 0), length};
}

Value apply_path_is_inverse(Program *program, ExprNode *call)
{
    Span a = argument(call, 0)->text;
    Span b = argument(call, 1)->text;
    int64_t count = count_terms(a);
    int64_t other_count = count_terms(b);
    if (count % 2 == 0 || other_count % 2 == 0)
        return ERROR_VALUE;
    return value_of_boolean(count == other_count &&
                            span_equal(inner_terms(a, count, false, &program->scratch),
                                       inner_terms(b, count, true, &program->scratch)));
}
