#include "engine/rdf/turtle_terms.h"

#include "engine/base/text.h"
#include "engine/rdf/turtle_tokens.h"

TermReader term_reader_start(TokenReader tokens, const Prologue *prologue)
{
    return (TermReader){.tokens = tokens,
                        .prologue = prologue,
                        .epoch = 1,
                        .datatype = g_string_new(NULL),
                        .prefix = g_string_new(NULL)};
}

void term_reader_clear(TermReader *reader)
{
    token_reader_clear(&reader->tokens);
    g_string_free(reader->datatype, true);
    g_string_free(reader->prefix, true);
}

void term_reader_empty_caches(TermReader *reader)
{
    reader->epoch++;
}

static Span between(const char *start, const char *end)
{
    return (Span){start, (size_t)(end - start)};
}

/* g_string_truncate(), without the call. */
static GString *emptied(GString *text)
{
    text->str[text->len = 0] = '\0';
    return text;
}

const char *turtle_append_reference(TermReader *reader, const char *at, GString *out)
{
    bool escaped = false;
    const char *end = *at == '<' ? token_skip_iri(&reader->tokens, at, &escaped) : NULL;
    if (end)
        iri_append_resolved(out, prologue_base(reader->prologue),
                            escaped ? token_decode(&reader->tokens, at + 1, end - 1)
                                    : between(at + 1, end - 1));
    return end;
}

/* Has no `data` if the prefix is not declared. Only a valid one can have been. */
static Span namespace_of(TermReader *reader, Span name)
{
    size_t hash = 0;
    for (size_t i = 0; i < name.length; i++)
        hash = 31 * hash + (unsigned char)name.data[i];
    CachedPrefix *entry = &reader->prefixes[hash % TURTLE_CACHED_PREFIXES];
    if (G_UNLIKELY(entry->epoch != reader->epoch || !span_equal(entry->name, name))) {
        span_append(emptied(reader->prefix), name);
        const char *iri = prologue_namespace(reader->prologue, reader->prefix->str);
        *entry = (CachedPrefix){reader->epoch, name, iri ? span_of(iri) : (Span){0}};
    }
    return entry->iri;
}

/* Any PN_LOCAL. For the check, each PN_LOCAL_ESC is replaced by a character that needs none. */
static bool append_unusual_local(TermReader *reader, Span local, GString *out)
{
    GString *masked = emptied(reader->tokens.decoded);
    for (const char *at = local.data; at < local.data + local.length; at++) {
        bool escaped = *at == '\\';
        if (escaped && (!*++at || !strchr("_~.-!$&'()*+,;=/?#@%", *at)))
            return false;
        g_string_append_c(masked, escaped ? '_' : *at);
        g_string_append_c(out, *at);
    }
    return text_valid_length(masked->str, masked->len) == masked->len &&
           name_is_local((Span){masked->str, masked->len});
}

/* PrefixedName. */
static const char *append_expanded(TermReader *reader, const char *at, GString *out)
{
    const char *colon = turtle_skip_name(at, false);
    Span namespace = *colon == ':' ? namespace_of(reader, between(at, colon)) : (Span){0};
    if (!namespace.data)
        return NULL;
    span_append(out, namespace);
    const char *plain = reader->tokens.scanner.name(colon + 1);
    const char *end = turtle_skip_local(colon + 1, plain);
    if (G_UNLIKELY(end > plain))
        return append_unusual_local(reader, between(colon + 1, end), out) ? end : NULL;
    span_append(out, between(colon + 1, end));
    return end;
}

static const char *append_iri(TermReader *reader, const char *at, GString *out)
{
    return *at == '<' ? turtle_append_reference(reader, at, out) : append_expanded(reader, at, out);
}

/* For an IRI whose canonical text is not in the input. */
static const char *read_copied(TermReader *reader, const char *at, Id *id)
{
    GString *term = g_string_append_c(emptied(reader->tokens.term), '<');
    const char *end = append_iri(reader, at, term);
    if (end)
        *id = batch_intern_copy(reader->tokens.batch, g_string_append_c(term, '>'));
    return end;
}

static const char *read_prefixed(TermReader *reader, const char *at, Id *id)
{
    const char *end = reader->tokens.scanner.name(at);
    if (!turtle_is_space(*end) && *end != ',' && *end != ';')
        return read_copied(reader, at, id);
    Span written = between(at, end);
    CachedName *entry = &reader->names[dict_hash(written) % TURTLE_CACHED_NAMES];
    if (entry->epoch != reader->epoch || !span_equal(entry->written, written)) {
        if (!read_copied(reader, at, id))
            return NULL;
        *entry = (CachedName){reader->epoch, *id, written};
    }
    *id = entry->id;
    return end;
}

const char *turtle_read_iri(TermReader *reader, const char *at, Id *id)
{
    if (*at != '<')
        return read_prefixed(reader, at, id);
    bool escaped = false;
    const char *end = token_skip_iri(&reader->tokens, at, &escaped);
    if (!end || escaped || !token_has_scheme(at + 1, end - 1))
        return read_copied(reader, at, id);
    *id = batch_intern(reader->tokens.batch, between(at, end));
    return end;
}

const char *turtle_read_node(TermReader *reader, const char *at, Id *id)
{
    return *at == '_' ? token_read_blank(&reader->tokens, at, id) : turtle_read_iri(reader, at, id);
}

/* The three kinds of String that N-Triples lacks: 'a', '''a''' and """a""". */
static const char *skip_other_string(const TokenReader *tokens, const char *at, size_t n_quotes)
{
    char quote = *at;
    bool canonical = false;
    for (at += n_quotes; at && at < tokens->end; at = token_skip_character(at, &canonical)) {
        if (quote == '"')
            at = tokens->scanner.string(at);
        if (*at == quote && (n_quotes == 1 || (at[1] == quote && at[2] == quote)))
            return at + n_quotes;
        if (n_quotes == 1 && (*at == '\n' || *at == '\r'))
            break;
    }
    return NULL;
}

static Id intern_literal(TokenReader *tokens, Span lexical, Span language, Span datatype)
{
    term_append_literal(emptied(tokens->term), lexical, language, datatype);
    return batch_intern_copy(tokens->batch, tokens->term);
}

/* RDFLiteral. */
static const char *read_quoted(TermReader *reader, const char *start, Id *id)
{
    TokenReader *tokens = &reader->tokens;
    size_t n_quotes = start[1] == *start && start[2] == *start ? 3 : 1;
    bool canonical = *start == '"' && n_quotes == 1;
    const char *string_end = canonical ? token_skip_string(tokens, start, &canonical)
                                       : skip_other_string(tokens, start, n_quotes);
    const char *end = string_end;
    Span language = {0};
    GString *datatype = emptied(reader->datatype);
    if (end && *end == '@')
        end = token_read_language(tokens, end, &language, &canonical);
    else if (end && *end == '^')
        end = end[1] == '^' ? append_iri(reader, end + 2, datatype) : NULL;
    if (!end)
        return NULL;
    if (canonical && *string_end != '^')
        *id = batch_intern(tokens->batch, between(start, end));
    else
        *id = intern_literal(tokens, token_decode(tokens, start + n_quotes, string_end - n_quotes),
                             language, (Span){datatype->str, datatype->len});
    return end;
}

/* NumericLiteral or BooleanLiteral. */
static const char *read_bare(TermReader *reader, const char *start, const char *end, Id *id)
{
    const char *datatype = name_bare_datatype(between(start, end));
    if (!datatype)
        return NULL;
    *id = intern_literal(&reader->tokens, between(start, end), (Span){0}, span_of(datatype));
    return end;
}

const char *turtle_read_term(TermReader *reader, const char *at, Id *id)
{
    if (*at == '"' || *at == '\'')
        return read_quoted(reader, at, id);
    if (turtle_starts_number(at))
        return read_bare(reader, at, turtle_skip_number(at), id);
    const char *end = turtle_read_node(reader, at, id);
    if (end || !turtle_starts_word(*at))
        return end;
    end = turtle_skip_name(at, false);
    return *end == ':' ? NULL : read_bare(reader, at, end, id);
}
