/* REGEX and REPLACE. */
#include "engine/expr/functions.h"

enum {
    CACHED_PATTERNS = 64 /* For a pattern that comes from the data. */
};

typedef struct {
    GString *text; /* The flags, then the pattern. */
    size_t n_flags;
    Regex *regex; /* NULL if they are not valid. */
} CachedRegex;

struct RegexCache {
    CachedRegex entries[CACHED_PATTERNS];
    size_t count;
};

static void forget(CachedRegex *entry)
{
    g_string_free(entry->text, TRUE);
    regex_free(entry->regex);
}

static void clear_cache(void *data)
{
    RegexCache *cache = data;
    while (cache->count)
        forget(&cache->entries[--cache->count]);
}

static bool is_entry_for(const CachedRegex *entry, Span pattern, Span flags)
{
    const GString *text = entry->text;
    return span_equal((Span){text->str, entry->n_flags}, flags) &&
           span_equal((Span){text->str + flags.length, text->len - flags.length}, pattern);
}

/* A pattern that is not valid is an error of this row. One that cannot be run ends the query. */
static CachedRegex compile_entry(Program *program, Span pattern, Span flags)
{
    g_autoptr(GError) error = NULL;
    Regex *regex = regex_new(pattern, flags, program->evaluator->budget, &error);
    if (error && error->code != RHO_ERROR_INPUT)
        scratch_fail(&program->scratch, g_steal_pointer(&error));
    GString *text = g_string_new_len(flags.data, (gssize)flags.length);
    return (CachedRegex){g_string_append_len(text, pattern.data, pattern.length), flags.length,
                         regex};
}

static Regex *find_regex(Program *program, ExprNode *call, size_t flags_index)
{
    Span pattern = argument(call, 1)->text;
    Span flags = flags_index < call->n_args ? argument(call, flags_index)->text : span_of("");
    Arena *arena = program->evaluator->arena;
    if (!call->regexes)
        call->regexes = arena_defer(arena, ARENA_NEW(arena, RegexCache, 1), clear_cache);
    RegexCache *cache = call->regexes;
    for (size_t i = 0; i < cache->count; i++)
        if (is_entry_for(&cache->entries[i], pattern, flags))
            return cache->entries[i].regex;
    if (cache->count == CACHED_PATTERNS)
        clear_cache(cache);
    cache->entries[cache->count] = compile_entry(program, pattern, flags);
    return cache->entries[cache->count++].regex;
}

Value apply_regex(Program *program, ExprNode *call)
{
    Regex *regex = find_regex(program, call, 2);
    return regex ? value_of_boolean(regex_matches(regex, argument(call, 0)->text)) : ERROR_VALUE;
}

Value apply_replace(Program *program, ExprNode *call)
{
    const Value *string = argument(call, 0);
    Regex *regex = find_regex(program, call, 3);
    GString *out = scratch_buffer(&program->scratch);
    if (!regex ||
        !regex_replace(regex, string->text, argument(call, 2)->text, MAX_STRING_BYTES, out) ||
        !scratch_allows(&program->scratch, out->len))
        return ERROR_VALUE;
    return value_of_string(scratch_copy_buffer(&program->scratch), string->language);
}
