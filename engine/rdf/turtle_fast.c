/* Each function takes the start of a production, and returns the start of the token after it, or
 * NULL to fall back on serd. */
#include "engine/rdf/turtle_fast.h"

#include "engine/rdf/turtle_terms.h"
#include "engine/rdf/turtle_tokens.h"
#include "engine/rdf/vocab.h"

enum {
    MAX_DEPTH = 200,      /* Of brackets. It bounds the recursion. */
    POLL_STATEMENTS = 64, /* Few, since a short name may stand for a long IRI. */
};

typedef struct {
    TermReader terms;
    const TurtleText *text;
    Batch *batch;
    const char *end;
    size_t depth, n_statements;
    const char *graph_name; /* Of the open block, until its first statement interns it. */
    Id graph;
} Parser;

/* White space and comments. Passes NULL on. */
static inline const char *skip_space(const Parser *parser, const char *at)
{
    while (at && at < parser->end && (turtle_is_space(*at) || *at == '#'))
        at = *at == '#' ? token_skip_comment(at) : at + 1;
    return at;
}

static const char *expect(const Parser *parser, const char *at, char c)
{
    return at && *at == c ? skip_space(parser, at + 1) : NULL;
}

static Id intern(const Parser *parser, const char *term)
{
    return batch_intern(parser->batch, span_of(term));
}

/* Its label is the number of terms so far, in binary, which nothing else in the batch has. */
static Id new_blank(const Parser *parser)
{
    GString *label =
        g_string_append_c(g_string_truncate(parser->terms.tokens.term, 0), BATCH_ANONYMOUS);
    span_append(label, (Span){(const char *)&parser->batch->n_terms, sizeof(uint32_t)});
    return batch_intern_copy(parser->batch, label);
}

/* False once the budget has run out. */
static inline bool add(Parser *parser, Id subject, Id predicate, Id object)
{
    if (G_UNLIKELY(parser->graph_name))
        turtle_read_node(&parser->terms, g_steal_pointer(&parser->graph_name), &parser->graph);
    batch_add(parser->batch, subject, predicate, object, parser->graph);
    return ++parser->n_statements % POLL_STATEMENTS || budget_ok(parser->batch->quads.budget);
}

static const char *read_object(Parser *parser, const char *at, Id subject, Id predicate);

/* verb. */
static const char *read_verb(Parser *parser, const char *at, Id *predicate)
{
    if (*at == 'a' && turtle_is_space(at[1])) {
        *predicate = intern(parser, RDF("type"));
        return skip_space(parser, at + 1);
    }
    return skip_space(parser, turtle_read_iri(&parser->terms, at, predicate));
}

static bool ends_predicates(char c)
{
    return c == '.' || c == ']' || c == '}';
}

/* predicateObjectList. */
static const char *read_predicates(Parser *parser, const char *at, Id subject)
{
    for (;;) {
        Id predicate = NO_ID;
        at = read_verb(parser, at, &predicate);
        while (at && (at = read_object(parser, at, subject, predicate)) && *at == ',')
            at = skip_space(parser, at + 1);
        if (!at || *at != ';')
            return at;
        while (at && *at == ';')
            at = skip_space(parser, at + 1);
        if (!at || ends_predicates(*at))
            return at;
    }
}

/* The members of a collection that has some, up to the ")". */
static const char *read_members(Parser *parser, const char *at, Id cell)
{
    while ((at = read_object(parser, at, cell, intern(parser, RDF("first"))))) {
        Id rest = intern(parser, RDF("rest"));
        Id next = *at == ')' ? intern(parser, RDF("nil")) : new_blank(parser);
        if (!add(parser, cell, rest, next))
            return NULL;
        if (*at == ')')
            break;
        cell = next;
    }
    return at;
}

/* ANON, blankNodePropertyList or collection. If there is a `subject`, the statement that has the
 * node as its object comes before those inside the brackets. */
static const char *read_brackets(Parser *parser, const char *at, Id subject, Id predicate, Id *node)
{
    char closing = *at == '[' ? ']' : ')';
    if (!(at = skip_space(parser, at + 1)) || parser->depth == MAX_DEPTH)
        return NULL;
    *node = *at == ')' ? intern(parser, RDF("nil")) : new_blank(parser);
    if (subject && !add(parser, subject, predicate, *node))
        return NULL;
    parser->depth++;
    if (*at != closing)
        at = closing == ']' ? read_predicates(parser, at, *node) : read_members(parser, at, *node);
    parser->depth--;
    return expect(parser, at, closing);
}

/* object. */
static const char *read_object(Parser *parser, const char *at, Id subject, Id predicate)
{
    Id object = NO_ID;
    if (*at == '[' || *at == '(')
        return read_brackets(parser, at, subject, predicate, &object);
    at = turtle_read_term(&parser->terms, at, &object);
    /* Where terms touch in a collection, as in (1-2) or (<a>.5), serd decides where each ends. */
    if (!at || !(turtle_is_space(*at) || (*at && strchr(",;.)]}#", *at))) ||
        turtle_starts_number(at))
        return NULL;
    return add(parser, subject, predicate, object) ? skip_space(parser, at) : NULL;
}

/* triples. If a "{" follows the subject and `may_name_graph` is set, it stops there. */
static const char *read_triples(Parser *parser, const char *at, bool may_name_graph)
{
    Id subject = NO_ID;
    if (*at == '[' || *at == '(') {
        bool is_list = *at == '(';
        size_t before = parser->n_statements;
        at = read_brackets(parser, at, NO_ID, NO_ID, &subject);
        if (at && !is_list && parser->n_statements > before && ends_predicates(*at))
            return at;
    } else {
        at = skip_space(parser, turtle_read_node(&parser->terms, at, &subject));
        if (at && *at == '{' && may_name_graph)
            return at;
    }
    at = at ? read_predicates(parser, at, subject) : NULL;
    return at && ends_predicates(*at) ? at : NULL;
}

/* The inside of a wrappedGraph, and its "}". `name` is valid, or NULL. */
static const char *read_block(Parser *parser, const char *at, const char *name)
{
    if (!parser->text->allows_graphs)
        return NULL;
    parser->graph_name = name;
    while (at && at < parser->end && *at != '}') {
        at = read_triples(parser, at, false);
        if (at && *at != '}')
            at = expect(parser, at, '.');
    }
    parser->graph_name = NULL;
    parser->graph = NO_ID;
    if (at == parser->end)
        return parser->text->ends_in_graph ? at : NULL;
    return expect(parser, at, '}');
}

static void forget_terms(Parser *parser, uint32_t n_kept)
{
    batch_truncate_terms(parser->batch, n_kept);
    term_reader_empty_caches(&parser->terms);
}

/* Checks the name of a graph. It is interned later, if at all, as serd's is. */
static const char *skip_graph_name(Parser *parser, const char *at)
{
    uint32_t n_terms = parser->batch->n_terms;
    Id id = NO_ID;
    at = at ? turtle_read_node(&parser->terms, at, &id) : NULL;
    forget_terms(parser, n_terms);
    return at;
}

/* What follows the keyword of a directive. */
static const char *read_directive(Parser *parser, const char *at, bool is_prefix, bool has_dot)
{
    const TurtleText *text = parser->text;
    if (!text->document || !turtle_is_space(*at) || !(at = skip_space(parser, at)))
        return NULL;
    const char *name_end = is_prefix ? turtle_skip_name(at, false) : at;
    g_autofree char *name = g_strndup(at, (size_t)(name_end - at));
    if (!g_utf8_validate(name, -1, NULL) || !name_is_prefix(span_of(name)) ||
        (is_prefix && !(at = expect(parser, name_end, ':'))))
        return NULL;
    GString *iri = g_string_truncate(parser->terms.tokens.term, 0);
    at = skip_space(parser, turtle_append_reference(&parser->terms, at, iri));
    if (!(at = has_dot ? expect(parser, at, '.') : at))
        return NULL;
    if (!is_prefix) {
        prologue_set_base(text->prologue, iri->str);
        return at;
    }
    term_reader_empty_caches(&parser->terms);
    document_declare(text->document, name, iri->str);
    return prologue_set_prefix(text->prologue, name, iri->str) ? at : NULL;
}

/* A statement that starts with a keyword, or with "@" and one. */
static const char *read_after_keyword(Parser *parser, Span word)
{
    const char *at = word.data + word.length;
    if (span_equal(word, span_of("@prefix")) || span_equal(word, span_of("@base")))
        return read_directive(parser, at, word.data[1] == 'p', true);
    if (turtle_is_keyword(word, "prefix") || turtle_is_keyword(word, "base"))
        return read_directive(parser, at, word.length == strlen("prefix"), false);
    if (!turtle_is_keyword(word, "graph") || !turtle_is_space(*at))
        return NULL;
    const char *name = skip_space(parser, at);
    at = expect(parser, skip_space(parser, skip_graph_name(parser, name)), '{');
    return read_block(parser, at, name);
}

/* statement, or TriG's block. */
static const char *read_statement(Parser *parser, const char *start)
{
    if (*start == '{')
        return read_block(parser, skip_space(parser, start + 1), NULL);
    if (*start == '@' || g_ascii_isalpha(*start)) {
        const char *end = turtle_skip_name(start + 1, false);
        if (*end != ':')
            return read_after_keyword(parser, (Span){start, (size_t)(end - start)});
    }
    uint32_t n_terms = parser->batch->n_terms;
    const char *at = read_triples(parser, start, true);
    if (!at || *at != '{')
        return expect(parser, at, '.');
    forget_terms(parser, n_terms);
    return read_block(parser, skip_space(parser, at + 1), start);
}

/* The rest of a block that an earlier chunk opened. A term may point into its name, and a scanner
 * reads past it, so the batch gets a padded copy. */
static const char *resume_block(Parser *parser, const char *at, const char *name)
{
    if (!*name)
        return read_block(parser, at, NULL);
    g_autofree char *padded = g_strdup_printf("%s\n%*s", name, SCAN_OVERREAD, "");
    const char *copy = batch_copy(parser->batch, span_of(padded));
    return skip_graph_name(parser, copy) == copy + strlen(name) ? read_block(parser, at, copy)
                                                                : NULL;
}

bool turtle_fast_read(Batch *batch, const TurtleText *text, const Scanner *scanner)
{
    uint32_t n_terms = batch->n_terms;
    size_t n_ids = batch->quads.count;
    const char *end = text->text.data + text->text.length;
    Parser parser = {
        .terms = term_reader_start(token_reader_start(batch, scanner, end), text->prologue),
        .text = text,
        .batch = batch,
        .end = end,
    };
    const char *at = skip_space(&parser, text->text.data);
    if (text->first_graph)
        at = resume_block(&parser, at, text->first_graph);
    while (at && at < end)
        at = read_statement(&parser, at);
    term_reader_clear(&parser.terms);
    if (at != end) {
        batch->quads.count = n_ids;
        batch_truncate_terms(batch, n_terms);
    }
    return at == end;
}
