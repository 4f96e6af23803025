#include "engine/expr/lexical_variants.h"

#include "engine/expr/value_space.h"

enum {
    TERMS_PER_POLL = 4096
};

/* Separate chaining. A position in `literals` counts from 1, and 0 ends a chain. */
struct LexicalVariants {
    Id end;
    Dict *keys;
    IdVec heads; /* By the key's id - 1: the position of its latest literal. */
    IdVec literals;
    IdVec next; /* For each of `literals`, the position of the one before it with its key. */
};

LexicalVariants *lexical_variants_new(Id first)
{
    return g_memdup2(&(LexicalVariants){first, dict_new(NULL)}, sizeof(LexicalVariants));
}

void lexical_variants_free(LexicalVariants *variants)
{
    if (!variants)
        return;
    idvec_clear(&variants->next);
    idvec_clear(&variants->literals);
    idvec_clear(&variants->heads);
    dict_free(variants->keys);
    g_free(variants);
}

Span lexical_variants_key(const Dict *terms, Id literal, Scratch *scratch)
{
    Span text = dict_text(terms, literal);
    if (text.data[text.length - 1] != '>') /* It has no datatype. */
        return text;
    Value value, canonical;
    value_read(&value, text, scratch);
    return value.kind != VALUE_ERROR && value.kind != VALUE_TRIPLE &&
                   literal_canonicalise(&value, scratch, &canonical) == LITERAL_WELL_TYPED
               ? value_term(&canonical, scratch)
               : text;
}

static void add(LexicalVariants *variants, Span text, Id literal, Budget *budget)
{
    Id key = dict_intern(variants->keys, text, budget);
    if (!key)
        return;
    budget_charge(budget, 3 * sizeof(Id));
    if (key > variants->heads.count)
        idvec_push(&variants->heads, 0);
    idvec_push(&variants->literals, literal);
    idvec_push(&variants->next, variants->heads.ids[key - 1]);
    variants->heads.ids[key - 1] = (Id)variants->literals.count;
}

bool lexical_variants_extend(LexicalVariants *variants, const Dict *terms, Id end, Budget *budget)
{
    if (variants->end >= end)
        return true;
    g_auto(Scratch) scratch = {.budget = budget};
    for (; variants->end < end; variants->end++) {
        Id term = variants->end;
        if (term % TERMS_PER_POLL == 0 && !budget_ok(budget))
            return false;
        if (dict_kind(terms, term) != TERM_LITERAL)
            continue;
        if (scratch.used)
            scratch_reset(&scratch);
        Span key = lexical_variants_key(terms, term, &scratch);
        if (!span_equal(key, dict_text(terms, term)))
            add(variants, key, term, budget);
    }
    return budget_ok(budget);
}

void lexical_variants_find(const LexicalVariants *variants, Span key, IdVec *literals)
{
    Id id = variants->heads.count ? dict_find(variants->keys, key) : NO_ID;
    for (Id at = id ? variants->heads.ids[id - 1] : 0; at; at = variants->next.ids[at - 1])
        idvec_push(literals, variants->literals.ids[at - 1]);
}
