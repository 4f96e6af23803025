#include "engine/path/filter.h"

#include "engine/expr/regex.h"
#include "engine/path/cache_key.h"
#include "engine/path/search.h"

static void list_terms(TermFilter *filter)
{
    PathContext *context = filter->context;
    Id *ids = ARENA_NEW(context->arena, Id, filter->test->count);
    for (size_t i = 0; i < filter->test->count; i++)
        ids[i] = path_context_constant(context, filter->test->terms[i]);
    filter->members = path_context_freeze(context, ids, filter->test->count, NULL);
}

/* One search, backwards from everywhere, finds every term that starts the path. */
static void list_path_starts(TermFilter *filter)
{
    PathContext *context = filter->context;
    const char *cache_key = filter->test->relation
                                ? filter->test->relation->key
                                : path_cache_key(context->arena, filter->test->path, NULL);
    filter->members = path_context_find_cached(context, cache_key);
    if (filter->members)
        return;
    const Path *backwards = path_inverse(context->arena, filter->test->path);
    ProductSearch *search = search_new(automaton_new(context, backwards));
    search_start_everywhere(search);
    search_finish(search);
    filter->universal = search_found_everything(search);
    const IdVec *found = &search_found(search)->list;
    if (!filter->universal)
        filter->members = path_context_freeze(context, found->ids, found->count, cache_key);
    search_release(search);
}

static void compile_parts(TermFilter *filter)
{
    const Test *test = filter->test;
    filter->parts = ARENA_NEW(filter->context->arena, TermFilter *, test->count);
    for (size_t i = 0; i < test->count; i++)
        filter->parts[i] = filter_get(filter->context, test->tests[i]);
}

/* A conjunction can be enumerated if one of its parts can. */
static void list_conjunction(TermFilter *filter)
{
    const FrozenSet *fewest = NULL;
    for (size_t i = 0; i < filter->test->count; i++) {
        const FrozenSet *members = filter->parts[i]->members;
        if (members && (!fewest || members->count < fewest->count))
            fewest = members;
    }
    if (!fewest)
        return;
    g_autofree Id *ids = g_memdup2(fewest->ids, fewest->count * sizeof(Id));
    size_t count = filter_keep(filter, ids, fewest->count);
    filter->members = path_context_freeze(filter->context, ids, count, NULL);
}

static void compile_regex(TermFilter *filter)
{
    PathContext *context = filter->context;
    GError *error = NULL;
    filter->regex = regex_new(span_of(filter->test->regex), span_of(""), context->budget, &error);
    if (filter->regex)
        arena_defer(context->arena, filter->regex, (GDestroyNotify)regex_free);
    else
        budget_fail(context->budget, error);
}

static void compile(TermFilter *filter)
{
    switch (filter->test->kind) {
    case TEST_ANY:
        filter->universal = true;
        break;
    case TEST_TERMS:
        list_terms(filter);
        break;
    case TEST_KINDS:
        break;
    case TEST_PATH:
        list_path_starts(filter);
        break;
    case TEST_NOT:
        compile_parts(filter);
        break;
    case TEST_ALL:
        compile_parts(filter);
        list_conjunction(filter);
        break;
    default:
        if (filter->test->kind == TEST_REGEX)
            compile_regex(filter);
        filter->evaluated = path_context_new_set(filter->context);
        filter->passed = path_context_new_set(filter->context);
    }
}

TermFilter *filter_get(PathContext *context, const Test *test)
{
    TermFilter *filter = g_hash_table_lookup(context->filters, test);
    if (filter)
        return filter;
    filter = ARENA_NEW(context->arena, TermFilter, 1);
    *filter = (TermFilter){.context = context, .test = test};
    compile(filter);
    g_hash_table_insert(context->filters, (void *)test, filter);
    return filter;
}

/* A label is an IRI or a lexical form. A blank node or a triple term has none. */
static size_t keep_labelled(TermFilter *filter, Id *terms, size_t count)
{
    g_autoptr(GString) label = g_string_new(NULL);
    size_t kept = 0;
    for (size_t i = 0; i < count && path_context_spend(filter->context, LOOKUP_WORK); i++) {
        Span term = dict_text(filter->context->terms, terms[i]);
        if (term_kind(term.data) == TERM_BLANK || term_is_triple(term.data))
            continue;
        term_append_unescaped(g_string_truncate(label, 0), term_split(term).value);
        if (regex_matches(filter->regex, (Span){label->str, label->len}))
            terms[kept++] = terms[i];
    }
    return kept;
}

/* Keeps those of `terms` that pass an expensive test. */
static size_t evaluate_batch(TermFilter *filter, Id *terms, size_t count)
{
    PathContext *context = filter->context;
    const MatchContext *match_context = context->context;
    if (filter->regex)
        return keep_labelled(filter, terms, count);
    if (filter->test->kind == TEST_PATTERN && match_context->keep_matching)
        return match_context->keep_matching(match_context->data, filter->test, context->graph,
                                            terms, count);
    budget_fail(context->budget, g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                                     "this test cannot stand here in a path"));
    return 0;
}

/* Evaluates the test, in one batch, on those of `terms` that are not in the memo. */
static void memoise(TermFilter *filter, const Id *terms, size_t count)
{
    size_t known = filter->evaluated->list.count;
    idset_add_all(filter->evaluated, terms, count);
    size_t n_new = filter->evaluated->list.count - known;
    if (!n_new)
        return;
    g_autofree Id *ids = g_memdup2(filter->evaluated->list.ids + known, n_new * sizeof(Id));
    idset_add_all(filter->passed, ids, evaluate_batch(filter, ids, n_new));
    path_context_spend(filter->context, n_new * LOOKUP_WORK);
}

bool filter_decide(TermFilter *filter, Id term)
{
    const Test *test = filter->test;
    switch (test->kind) {
    case TEST_KINDS:
        return (dict_kind(filter->context->terms, term) & test->kinds) != 0;
    case TEST_NOT:
        return !filter_accepts(filter->parts[0], term);
    case TEST_ALL:
        for (size_t i = 0; i < test->count; i++)
            if (!filter_accepts(filter->parts[i], term))
                return false;
        return true;
    default:
        memoise(filter, &term, 1);
        return idset_has(filter->passed, term);
    }
}

size_t filter_keep(TermFilter *filter, Id *terms, size_t count)
{
    if (filter->universal)
        return count;
    if (filter->test->kind == TEST_ALL && !filter->members) {
        for (size_t i = 0; i < filter->test->count; i++)
            count = filter_keep(filter->parts[i], terms, count);
        return count;
    }
    if (filter->evaluated)
        memoise(filter, terms, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        terms[kept] = terms[i];
        kept += filter_accepts(filter, terms[i]);
    }
    return kept;
}
