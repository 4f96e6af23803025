#include "engine/syntax/deferred.h"

#include <stdlib.h>

#define MARK '\xff'

typedef struct {
    Arena *arena;
    const Prefixes *namespaces;
    GHashTable *copies; /* From a string or a node of a path to its copy, so sharing is kept. */
    GString *text;      /* Scratch. */
} Resolver;

const char *deferred_placeholder(DeferredPrefixes *deferred, const char *name)
{
    deferred->n_uses++;
    if (!prefixes_get(deferred->placeholders, name)) {
        g_autofree char *placeholder =
            g_strdup_printf("%c%zu%c", MARK, prefixes_count(deferred->placeholders), MARK);
        prefixes_set(deferred->placeholders, name, placeholder);
    }
    return prefixes_get(deferred->placeholders, name);
}

void append_iri_as_regex(GString *out, Span iri)
{
    for (size_t i = 0; i < iri.length; i++) {
        if (strchr(".?*+()[]$", iri.data[i]))
            g_string_append_c(out, '\\');
        g_string_append_c(out, iri.data[i]);
    }
}

static void *copy_of(const Resolver *resolver, const void *original)
{
    return g_hash_table_lookup(resolver->copies, original);
}

static void *remember(Resolver *resolver, const void *original, void *copy)
{
    g_hash_table_insert(resolver->copies, (void *)original, copy);
    return copy;
}

/* Sets the scratch text to `text`, with what `append` makes of the namespace for each placeholder.
 */
static void substitute(Resolver *resolver, const char *text, void (*append)(GString *out, Span iri))
{
    GString *out = g_string_truncate(resolver->text, 0);
    for (const char *mark; (mark = strchr(text, MARK));) {
        char *end;
        size_t number = strtoul(mark + 1, &end, 10);
        g_string_append_len(out, text, mark - text);
        append(out, span_of(prefixes_iri(resolver->namespaces, number)));
        text = end + 1;
    }
    g_string_append(out, text);
}

/* A literal's placeholder is in its datatype, which decides the literal's canonical form. */
static void substitute_datatype(Resolver *resolver, const char *literal)
{
    TermParts parts = term_split(span_of(literal));
    g_autofree char *unresolved = g_strndup(parts.datatype.data, parts.datatype.length);
    substitute(resolver, unresolved, span_append);
    g_autofree char *datatype = g_strdup(resolver->text->str);
    g_autoptr(GString) lexical = g_string_new(NULL);
    term_append_unescaped(lexical, parts.value);
    term_append_literal(g_string_truncate(resolver->text, 0), (Span){lexical->str, lexical->len},
                        parts.language, span_of(datatype));
}

typedef enum {
    TEXT_TERM,
    TEXT_QUERY, /* The body of a SERVICE. */
    TEXT_REGEX,
} TextKind;

static const char *resolve_text(Resolver *resolver, const char *text, TextKind kind)
{
    const char *known = text ? copy_of(resolver, text) : NULL;
    if (!text || known)
        return known;
    if (!strchr(text, MARK))
        return remember(resolver, text, (char *)text);
    if (kind == TEXT_TERM && term_kind(text) == TERM_LITERAL)
        substitute_datatype(resolver, text);
    else
        substitute(resolver, text, kind == TEXT_REGEX ? append_iri_as_regex : span_append);
    return remember(resolver, text, arena_strdup(resolver->arena, resolver->text->str));
}

static void resolve_terms(Resolver *resolver, const char **terms, size_t count)
{
    for (size_t i = 0; i < count; i++)
        terms[i] = resolve_text(resolver, terms[i], TEXT_TERM);
}

static void resolve_term(Resolver *resolver, const char **term)
{
    resolve_terms(resolver, term, 1);
}

/* Operators and expressions are the copy's own, and change in place. Paths are immutable and
 * shared with the original, so they are copied. */

static void resolve_op(Resolver *resolver, Op *op);
static const Path *resolve_path(Resolver *resolver, const Path *path);

static Expr *resolve_expr(Resolver *resolver, Expr *expr)
{
    if (!expr)
        return NULL;
    resolve_term(resolver, &expr->term);
    for (size_t i = 0; i < expr->n_args; i++)
        resolve_expr(resolver, expr->args[i]);
    resolve_op(resolver, expr->pattern);
    return expr;
}

static const PathAggregates *resolve_aggregates(Resolver *resolver, const PathAggregates *original)
{
    if (!original || copy_of(resolver, original))
        return copy_of(resolver, original);
    Arena *arena = resolver->arena;
    PathAggregates *copy = arena_copy(arena, original, sizeof *original);
    Aggregate *each = arena_copy(arena, original->totals, original->n_totals * sizeof *each);
    for (size_t i = 0; i < original->n_totals; i++)
        each[i].expr = resolve_expr(resolver, expr_copy(arena, each[i].expr));
    copy->totals = each;
    copy->condition = resolve_expr(resolver, expr_copy(arena, original->condition));
    return remember(resolver, original, copy);
}

static const Test *resolve_test(Resolver *resolver, const Test *test)
{
    if (!test || copy_of(resolver, test))
        return copy_of(resolver, test);
    Arena *arena = resolver->arena;
    Test *copy = arena_copy(arena, test, sizeof *test);
    if (test->terms) {
        const char **terms = arena_copy(arena, test->terms, test->count * sizeof *terms);
        resolve_terms(resolver, terms, test->count);
        copy->terms = terms;
    }
    if (test->tests) {
        const Test **tests = ARENA_NEW(arena, const Test *, test->count);
        for (size_t i = 0; i < test->count; i++)
            tests[i] = resolve_test(resolver, test->tests[i]);
        copy->tests = tests;
    }
    copy->path = resolve_path(resolver, test->path);
    copy->pattern = op_copy(arena, test->pattern);
    resolve_op(resolver, copy->pattern);
    copy->aggregates = resolve_aggregates(resolver, test->aggregates);
    copy->regex = resolve_text(resolver, test->regex, TEXT_REGEX);
    return remember(resolver, test, copy);
}

static const Path *resolve_path(Resolver *resolver, const Path *path)
{
    if (!path || copy_of(resolver, path))
        return copy_of(resolver, path);
    Path *copy = arena_copy(resolver->arena, path, sizeof *path);
    const Path **parts = ARENA_NEW(resolver->arena, const Path *, path->n_parts);
    for (size_t i = 0; i < path->n_parts; i++)
        parts[i] = resolve_path(resolver, path->parts[i]);
    copy->parts = parts;
    copy->test = resolve_test(resolver, path->test);
    return remember(resolver, path, copy);
}

static void resolve_op(Resolver *resolver, Op *op)
{
    if (!op)
        return;
    resolve_term(resolver, &op->s.term);
    resolve_term(resolver, &op->p.term);
    resolve_term(resolver, &op->o.term);
    resolve_term(resolver, &op->name.term);
    resolve_terms(resolver, op->cells, op->n_rows * op->n_vars);
    op->text = resolve_text(resolver, op->text, TEXT_QUERY);
    op->path = resolve_path(resolver, op->path);
    op->stateful_path = resolve_path(resolver, op->stateful_path);
    resolve_expr(resolver, op->expr);
    for (size_t i = 0; i < op->n_aggregates; i++)
        resolve_expr(resolver, op->aggregates[i].expr);
    for (size_t i = 0; i < op->n_keys; i++)
        resolve_expr(resolver, op->keys[i].expr);
    for (size_t i = 0; i < op->n_inputs; i++)
        resolve_op(resolver, op->inputs[i]);
}

static void resolve_query(Resolver *resolver, Query *query)
{
    prefixes_merge(query->prefixes, resolver->namespaces);
    resolve_op(resolver, query->root);
    for (size_t i = 0; i < query->n_template; i++) {
        resolve_term(resolver, &query->template[i].s.term);
        resolve_term(resolver, &query->template[i].p.term);
        resolve_term(resolver, &query->template[i].o.term);
    }
    for (size_t i = 0; i < query->n_described; i++)
        resolve_term(resolver, &query->described[i].term);
    resolve_terms(resolver, query->from, query->n_from);
    resolve_terms(resolver, query->from_named, query->n_from_named);
    for (size_t i = 0; i < query->n_from_queries; i++)
        resolve_query(resolver, query->from_queries[i]);
}

Query *deferred_resolve(const Query *query, const Prefixes *namespaces)
{
    Query *copy = query_copy(query);
    g_autoptr(GHashTable) copies = g_hash_table_new(NULL, NULL);
    g_autoptr(GString) text = g_string_new(NULL);
    Resolver resolver = {
        .arena = copy->arena, .namespaces = namespaces, .copies = copies, .text = text};
    resolve_query(&resolver, copy);
    return copy;
}
