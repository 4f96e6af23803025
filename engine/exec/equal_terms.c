/* Most dictionaries hold no literal of a type derived from xsd:string, but only a scan can tell.
 * So each string that is tested has its other spellings looked up, and advances the scan by about
 * the cost of those lookups. Once the scan has ended without a find, a test is O(1) with no lookup.
 * As in the ski rental problem, the total is about twice the cheaper choice at most.
 *
 * Example: with a million terms, a join on 10 strings looks up 90 spellings; one on 100,000
 * strings finishes the scan after some 4,000 of them. */
#include "engine/exec/equal_terms.h"

#include "engine/expr/datatype.h"

enum {
    SCANNED_PER_TEST = 256
};

static bool is_plain_string(Span term)
{
    return term.data[term.length - 1] == '"';
}

static bool is_typed(Span term)
{
    return term_kind(term.data) == TERM_LITERAL && term.data[term.length - 1] == '>';
}

/* Compares suffixes, which is much cheaper than splitting the term. */
static bool may_be_derived_string(Span term)
{
    if (!is_typed(term))
        return false;
    for (const Datatype *type = derived_string_types; type->iri.length; type++) {
        size_t length = type->iri.length;
        if (term.length > length && term.data[term.length - length - 2] == '<' &&
            span_equal((Span){term.data + term.length - length - 1, length}, type->iri))
            return true;
    }
    return false;
}

/* One of 64 bits, from the two bytes before `end`. */
static uint64_t ending_bit(const char *end)
{
    return UINT64_C(1) << (((unsigned)end[-2] * 5 + (unsigned)end[-1]) & 63U);
}

/* Stops before a derived string. A Bloom filter of the endings of their types rules out most other
 * literals. */
static void advance_scan(Execution *exec)
{
    uint64_t endings = 0;
    for (const Datatype *type = derived_string_types; type->iri.length; type++)
        endings |= ending_bit(type->iri.data + type->iri.length);
    Id id = exec->n_underived + 1;
    const Dict *dict = dict_owner(exec->terms, id);
    for (Id end = MIN(dict_end(dict), id + SCANNED_PER_TEST); id < end; id++) {
        if (dict_kind(dict, id) != TERM_LITERAL)
            continue;
        Span term = dict_text(dict, id);
        if (!is_plain_string(term) && (endings & ending_bit(term.data + term.length - 1)) &&
            may_be_derived_string(term))
            break;
    }
    exec->n_underived = id - 1;
}

static Span spell(GString *out, Span plain, const Datatype *type)
{
    span_append(g_string_truncate(out, 0), plain);
    span_append(out, span_of("^^<"));
    span_append(out, type->iri);
    span_append(out, span_of(">"));
    return (Span){out->str, out->len};
}

bool string_has_one_spelling(Execution *exec, Span term)
{
    advance_scan(exec);
    g_autoptr(GString) text = g_string_sized_new(term.length + 64);
    for (const Datatype *type = derived_string_types; type->iri.length; type++)
        if (dict_find(exec->terms, spell(text, term, type)) != NO_ID)
            return false;
    return execution_work(exec, term.length / 64);
}

static bool is_derived_constant(VarOrTerm slot)
{
    return slot.term && may_be_derived_string(span_of(slot.term));
}

/* Whether `var` may get a value that is not in the dataset. */
static bool may_be_computed(const LogicalOp *node, Var var)
{
    if (!varset_has(&node->possible, var))
        return false;
    if (logical_is_pattern(node))
        return is_derived_constant(node->op->s) || is_derived_constant(node->op->o);
    bool computed = node->kind == OP_VALUES || node->kind == OP_SERVICE || node->kind == OP_GROUP ||
                    (node->kind == OP_EXTEND && node->op->var == var);
    for (size_t i = 0; !computed && i < node->n_inputs; i++)
        computed = may_be_computed(node->inputs[i], var);
    return computed;
}

bool list_equal_terms(Execution *exec, const char *term, const LogicalOp *node, Var var,
                      GPtrArray *terms)
{
    Span plain = span_of(term);
    g_ptr_array_add(terms, (void *)term);
    if (!is_plain_string(plain))
        return !is_typed(plain);
    bool computed = may_be_computed(node, var);
    g_autoptr(GString) text = g_string_new(NULL);
    g_autoptr(GString) lexical = g_string_new(NULL);
    term_append_unescaped(lexical, term_split(plain).value);
    for (const Datatype *type = derived_string_types; type->iri.length; type++) {
        Span spelling = spell(text, plain, type);
        if ((computed || dict_find(exec->terms, spelling) != NO_ID) &&
            string_type_admits(type->subtype, (Span){lexical->str, lexical->len}))
            g_ptr_array_add(terms, arena_strdup(exec->arena, spelling.data));
    }
    return true;
}
