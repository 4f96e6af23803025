#include "engine/path/alias_expansion.h"

static const unsigned KINDS[N_POSITIONS] = {SUBJECT_KINDS, PREDICATE_KINDS, OBJECT_KINDS};

struct AliasExpansion {
    PathContext *context;
    const Equality *equality;
    TriplePosition leaders[N_POSITIONS];
    unsigned kinds[N_POSITIONS]; /* For a leader: those that all its positions allow. */
    const bool *unwanted;

    Id key[N_POSITIONS];
    MatchBatch source; /* What is left of the batch. */

    /* The product for one match. Each output has all the names of the position `inner`. */
    Id terms[N_POSITIONS];
    Names names[N_POSITIONS];
    TriplePosition inner;
    uint64_t next, count; /* Over the names of the other positions. */
};

AliasExpansion *alias_expansion_new(PathContext *context, const TriplePosition *leaders,
                                    const bool *unwanted)
{
    if (!context->graph->equality)
        return NULL;
    AliasExpansion *expansion = ARENA_NEW(context->arena, AliasExpansion, 1);
    *expansion = (AliasExpansion){context, context->graph->equality, .unwanted = unwanted};
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        expansion->leaders[position] = leaders ? leaders[position] : position;
        expansion->kinds[position] = KINDS[position];
        expansion->kinds[expansion->leaders[position]] &= KINDS[position];
    }
    return expansion;
}

bool alias_expansion_open(AliasExpansion *expansion, Id key[N_POSITIONS])
{
    memcpy(expansion->key, key, sizeof expansion->key);
    alias_expansion_feed(expansion, (MatchBatch){0});
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        if (!equality_has(expansion->equality, key[position]))
            continue;
        if (!(dict_kind(expansion->context->terms, key[position]) & KINDS[position]))
            return false;
        key[position] = equality_representative(expansion->equality, key[position]);
    }
    return true;
}

void alias_expansion_feed(AliasExpansion *expansion, MatchBatch matches)
{
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        if (expansion->key[position]) {
            matches.columns[position] = NULL;
            matches.values[position] = expansion->key[position];
        }
    }
    expansion->source = matches;
    expansion->next = expansion->count = 0;
}

static bool is_expanded(const AliasExpansion *expansion, TriplePosition position)
{
    return !expansion->key[position] && !(expansion->unwanted && expansion->unwanted[position]);
}

/* How many matches at the start of the batch have no term to expand. */
static size_t count_plain(const AliasExpansion *expansion)
{
    const MatchBatch *source = &expansion->source;
    for (size_t i = 0; i < source->count; i++)
        for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++)
            if (is_expanded(expansion, position) &&
                equality_has(expansion->equality, match_batch_get(source, position, i)))
                return i;
    return source->count;
}

/* Takes the first match of the batch. */
static void start_product(AliasExpansion *expansion)
{
    Names *names = expansion->names;
    expansion->inner = SUBJECT;
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        Id *term = &expansion->terms[position];
        *term = match_batch_get(&expansion->source, position, 0);
        TriplePosition leader = expansion->leaders[position];
        if (leader != position)
            names[position] = (Names){term, *term == expansion->terms[leader]};
        else if (is_expanded(expansion, position))
            names[position] = equality_names(expansion->equality, term, expansion->kinds[position]);
        else
            names[position] = (Names){term, 1};
        if (names[position].count > names[expansion->inner].count)
            expansion->inner = position;
    }
    expansion->next = 0;
    expansion->count = 1;
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++)
        expansion->count *=
            position == expansion->inner ? names[position].count > 0 : names[position].count;
    match_batch_skip(&expansion->source, 1);
}

static MatchBatch next_of_product(AliasExpansion *expansion)
{
    MatchBatch matches = {expansion->names[expansion->inner].count};
    uint64_t at = expansion->next++;
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        TriplePosition leader = expansion->leaders[position];
        Names names = expansion->names[leader];
        if (leader == expansion->inner) {
            matches.columns[position] = names.ids;
        } else if (leader != position) {
            matches.values[position] = matches.values[leader];
        } else {
            matches.values[position] = names.ids[at % names.count];
            at /= names.count;
        }
    }
    return matches;
}

bool alias_expansion_next(AliasExpansion *expansion, MatchBatch *matches)
{
    while (expansion->next == expansion->count) {
        if (!expansion->source.count || !path_context_spend(expansion->context, LOOKUP_WORK))
            return false;
        size_t n_plain = count_plain(expansion);
        if (n_plain) {
            *matches = expansion->source;
            matches->count = n_plain;
            match_batch_skip(&expansion->source, n_plain);
            return true;
        }
        start_product(expansion);
    }
    *matches = next_of_product(expansion);
    return true;
}
