#include "rules/datalog/value_join.h"

#include "engine/rdf/vocab.h"

static void shared_variants_clear(SharedVariants *shared)
{
    once_clear(&shared->index, (GDestroyNotify)lexical_variants_free);
}

SharedVariants *shared_variants_new(Arena *arena, const Dict *terms)
{
    SharedVariants *shared = ARENA_NEW(arena, SharedVariants, 1);
    shared->end = dict_end(terms);
    once_init(&shared->index, NULL);
    return ARENA_OWN(arena, shared, shared_variants_clear);
}

bool is_value_join(const Expr *expr)
{
    return expr->kind == EXPR_EXTENSION && g_str_equal(expr->term, RHO_FUNCTION("sameValue")) &&
           expr->n_args == 2 && expr->args[0]->kind == EXPR_VARIABLE &&
           expr->args[1]->kind == EXPR_VARIABLE;
}

void value_join_clear(ValueJoin *state)
{
    g_clear_pointer(&state->later, lexical_variants_free);
    scratch_clear(&state->scratch);
}

typedef struct {
    const ClosurePlan *plan;
    Budget *budget;
} IndexRequest;

static void *build_index(void *data, GError **error)
{
    const IndexRequest *request = data;
    g_autoptr(LexicalVariants) index = lexical_variants_new(NO_ID + 1);
    lexical_variants_extend(index, request->plan->terms, request->plan->variants->end,
                            request->budget);
    return budget_check(request->budget, error) ? g_steal_pointer(&index) : NULL;
}

void value_join_find(ValueJoin *state, const ClosurePlan *plan, const Dict *terms, Id term,
                     IdVec *literals)
{
    if (!term || term >= dict_end(terms) || dict_kind(terms, term) != TERM_LITERAL)
        return;
    Budget *budget = state->scratch.budget = literals->budget;
    const LexicalVariants *index =
        once_get(&plan->variants->index, build_index, &(IndexRequest){plan, budget}, budget, NULL);
    if (!state->later)
        state->later = lexical_variants_new(plan->variants->end);
    if (!index || !lexical_variants_extend(state->later, terms, dict_end(terms), budget))
        return;
    scratch_reset(&state->scratch);
    Span key = lexical_variants_key(terms, term, &state->scratch);
    Id canonical = span_equal(key, dict_text(terms, term)) ? term : dict_find(terms, key);
    if (canonical)
        idvec_push(literals, canonical);
    lexical_variants_find(index, key, literals);
    lexical_variants_find(state->later, key, literals);
}
