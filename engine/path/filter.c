#include "engine/path/filter.h"

#include "engine/expr/regex.h"
#include "engine/path/cache_key.h"
#include "engine/path/search.h"

static void list_terms(Filter *filter)
{
    PathContext *scope = filter->scope;
    Id *ids = ARENA_NEW(scope->arena, Id, filter->test->count);
    for (size_t i = 0; i < filter->test->count; i++)
        ids[i] = path_context_constant(scope, filter->test->terms[i]);
    filter->members = path_context_freeze(scope, ids, filter->test->count, NULL);
}

/* One search, backwards from everywhere, finds every term that starts the path. */
static void list_path_starts(Filter *filter)
{
    PathContext *scope = filter->scope;
    const char *name = path_cache_key(scope->arena, filter->test->path, NULL);
    filter->members = path_context_recall(scope, name);
    if (filter->members)
        return;
    const Path *backwards = path_inverse(scope->arena, filter->test->path);
    Search *search = search_new(automaton_new(scope, backwards));
    search_start_everywhere(search);
    search_finish(search);
    filter->universal = search_found_everything(search);
    const IdVec *found = &search_found(search)->list;
    if (!filter->universal)
        filter->members = path_context_freeze(scope, found->ids, found->count, name);
    search_release(search);
}

static void compile_parts(Filter *filter)
{
    const Test *test = filter->test;
    filter->parts = ARENA_NEW(filter->scope->arena, Filter *, test->count);
    for (size_t i = 0; i < test->count; i++)
        filter->parts[i] = filter_get(filter->scope, test->tests[i]);
}

/* A conjunction can be listed if one of its parts can. */
static void list_conjunction(Filter *filter)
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
    filter->members = path_context_freeze(filter->scope, ids, count, NULL);
}

static void compile_regex(Filter *filter)
{
    PathContext *scope = filter->scope;
    GError *error = NULL;
    filter->regex = regex_new(span_of(filter->test->regex), span_of(""), scope->budget, &error);
    if (filter->regex)
        arena_defer(scope->arena, filter->regex, (GDestroyNotify)regex_free);
    else
        budget_fail(scope->budget, error);
}

static void compile(Filter *filter)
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
        filter->asked = path_context_new_set(filter->scope);
        filter->passed = path_context_new_set(filter->scope);
    }
}

Filter *filter_get(PathContext *scope, const Test *test)
{
    Filter *filter = g_hash_table_lookup(scope->filters, test);
    if (filter)
        return filter;
    filter = ARENA_NEW(scope->arena, Filter, 1);
    *filter = (Filter){.scope = scope, .test = test};
    compile(filter);
    g_hash_table_insert(scope->filters, (void *)test, filter);
    return filter;
}

/* A label is an IRI or a lexical form. A blank node has none. */
static size_t keep_labelled(Filter *filter, Id *terms, size_t count)
{
    g_autoptr(GString) label = g_string_new(NULL);
    size_t kept = 0;
    for (size_t i = 0; i < count && path_context_spend(filter->scope, LOOKUP_WORK); i++) {
        TermParts parts = term_split(dict_text(filter->scope->context->terms, terms[i]));
        term_append_unescaped(g_string_truncate(label, 0), parts.value);
        if (parts.kind != TERM_BLANK &&
            regex_matches(filter->regex, (Span){label->str, label->len}))
            terms[kept++] = terms[i];
    }
    return kept;
}

/* Keeps those of `terms` that pass a test that is dear. */
static size_t judge(Filter *filter, Id *terms, size_t count)
{
    PathContext *scope = filter->scope;
    const MatchContext *context = scope->context;
    if (filter->regex)
        return keep_labelled(filter, terms, count);
    if (filter->test->kind == TEST_PATTERN && context->keep_matching)
        return context->keep_matching(context->data, filter->test, scope->graph, terms, count);
    budget_fail(scope->budget, g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                                   "this test cannot stand here in a path"));
    return 0;
}

/* Gets the verdicts on all the new terms at once. */
static void ask(Filter *filter, const Id *terms, size_t count)
{
    size_t known = filter->asked->list.count;
    idset_add_all(filter->asked, terms, count);
    size_t n_new = filter->asked->list.count - known;
    if (!n_new)
        return;
    g_autofree Id *ids = g_memdup2(filter->asked->list.ids + known, n_new * sizeof(Id));
    idset_add_all(filter->passed, ids, judge(filter, ids, n_new));
    path_context_spend(filter->scope, n_new * LOOKUP_WORK);
}

bool filter_decide(Filter *filter, Id term)
{
    const Test *test = filter->test;
    switch (test->kind) {
    case TEST_KINDS:
        return (dict_kind(filter->scope->context->terms, term) & test->kinds) != 0;
    case TEST_NOT:
        return !filter_accepts(filter->parts[0], term);
    case TEST_ALL:
        for (size_t i = 0; i < test->count; i++)
            if (!filter_accepts(filter->parts[i], term))
                return false;
        return true;
    default:
        ask(filter, &term, 1);
        return idset_has(filter->passed, term);
    }
}

size_t filter_keep(Filter *filter, Id *terms, size_t count)
{
    if (filter->universal)
        return count;
    if (filter->test->kind == TEST_ALL && !filter->members) {
        for (size_t i = 0; i < filter->test->count; i++)
            count = filter_keep(filter->parts[i], terms, count);
        return count;
    }
    if (filter->asked)
        ask(filter, terms, count);
    size_t kept = 0;
    for (size_t i = 0; i < count; i++) {
        terms[kept] = terms[i];
        kept += filter_accepts(filter, terms[i]);
    }
    return kept;
}
