#include "engine/rdf/turtle_prescan.h"

#include "engine/rdf/names.h"

enum {
    /* Until the text is this long it is split only at line ends, which keeps columns right. */
    SPLIT_ANYWHERE_BYTES = 16 << 20
};

/* The end of a statement, where a chunk may end. */
typedef struct {
    const char *at;
    bool in_graph;
    Span graph; /* Its `data` is NULL if the graph was opened before this text. */
} SplitPoint;

typedef struct {
    const char *text, *end;
    Prescan *prescan;
    size_t depth;
    Span previous; /* The last token that was a term or "]", if nothing else has come since. */
    bool in_directive;
    bool in_statement;
    SplitPoint here, last_split;
} Lexer;

static void edit(Lexer *lexer, const char *at, size_t n_dropped, char inserted)
{
    Id ids[] = {(Id)(at - lexer->text), (Id)n_dropped, (Id)inserted};
    idvec_append(&lexer->prescan->edits, ids, G_N_ELEMENTS(ids));
}

static void insert(Lexer *lexer, const char *at, const char *text)
{
    for (; *text; text++)
        edit(lexer, at, 0, *text);
}

static const char *refuse(Lexer *lexer, const char *at, RhoErrorCode code, char *message)
{
    lexer->prescan->parse_error = (ParseError){(size_t)(at - lexer->text), code, message};
    return lexer->end;
}

static const char *skip_comment(const char *at)
{
    while (*at != '\n' && *at != '\r')
        at++;
    return at;
}

static bool is_space(char c)
{
    return c == ' ' || c == '\n' || c == '\t' || c == '\r';
}

static const char *skip_spaces(const Lexer *lexer, const char *at)
{
    while (at < lexer->end && (is_space(*at) || *at == '#'))
        at = *at == '#' ? skip_comment(at) : at + 1;
    return at;
}

static const char *skip_digits(const char *at)
{
    while (g_ascii_isdigit(*at))
        at++;
    return at;
}

static const char *skip_exponent(const char *at)
{
    if (*at != 'e' && *at != 'E')
        return at;
    const char *digits = at + 1 + (at[1] == '+' || at[1] == '-');
    return g_ascii_isdigit(*digits) ? skip_digits(digits) : at;
}

static const char *read_number(Lexer *lexer, const char *at)
{
    at = skip_digits(at + (*at == '+' || *at == '-'));
    if (*at == '.' && (g_ascii_isdigit(at[1]) || skip_exponent(at + 1) > at + 1))
        at = skip_digits(at + 1);
    at = skip_exponent(at);
    if (*at == '.' || *at == 'e' || *at == 'E')
        edit(lexer, at, 0, ' ');
    return at;
}

static const char *skip_short_string(const char *at)
{
    char quote = *at++;
    for (; *at != quote && *at != '\n'; at++)
        at += *at == '\\' && at[1] != '\n';
    return at + 1;
}

static const char *read_long_string(Lexer *lexer, const char *at)
{
    char quote = *at;
    for (at += 3; at < lexer->end; at += *at == '\\' ? 2 : 1) {
        if (*at != quote)
            continue;
        if (at[1] == quote && at[2] == quote)
            return at + 3;
        edit(lexer, at, 0, '\\');
    }
    return at;
}

static const char *drop_up_to(Lexer *lexer, const char *from, const char *to)
{
    if (to > from)
        edit(lexer, from, (size_t)(to - from), 0);
    return to;
}

static const char *read_literal(Lexer *lexer, const char *at)
{
    at = at[1] == *at && at[2] == *at ? read_long_string(lexer, at) : skip_short_string(at);
    const char *next = skip_spaces(lexer, at);
    if (next[0] == '^' && next[1] == '^') {
        drop_up_to(lexer, at, next);
        return drop_up_to(lexer, next + 2, skip_spaces(lexer, next + 2));
    }
    if (*next != '@')
        return at;
    Span rest = {next + 1, (size_t)(lexer->end - next) - 1};
    /* A directive after a missing full stop is no language tag. */
    if (next > at && (span_has_prefix(rest, "prefix") || span_has_prefix(rest, "base")))
        return at;
    return drop_up_to(lexer, at, next) + 1 + name_language_length(rest);
}

static bool is_name_byte(char c)
{
    return g_ascii_isalnum(c) || c == '_' || c == '-' || c & 0x80;
}

/* Dots belong to a name only inside it. */
static const char *skip_name(const char *at, bool local)
{
    for (const char *end = at;; at++) {
        if (local && *at == '\\' && at[1] != '\n')
            end = ++at + 1;
        else if (is_name_byte(*at) || (local && (*at == ':' || *at == '%')))
            end = at + 1;
        else if (*at != '.')
            return end;
    }
}

static bool is_keyword(Span word, const char *keyword)
{
    return word.length == strlen(keyword) && !g_ascii_strncasecmp(word.data, keyword, word.length);
}

static bool needs_escape(Span prefix)
{
    for (size_t i = 0; i < prefix.length; i++)
        if (prefix.data[i] & 0x80)
            return true;
    return span_has_prefix(prefix, NAME_ESCAPE) || span_has_prefix(prefix, "true") ||
           span_has_prefix(prefix, "false");
}

static const char *separate_from_dot(Lexer *lexer, const char *name_end)
{
    if (*name_end == '.')
        edit(lexer, name_end, 0, ' ');
    return name_end;
}

/* A prefixed name or a keyword. */
static const char *read_word(Lexer *lexer, const char *start)
{
    const char *end = skip_name(start, false);
    Span word = {start, (size_t)(end - start)};
    if (*end != ':') {
        lexer->in_directive = is_keyword(word, "prefix") || is_keyword(word, "base");
        /* Any other long word may hide a directive, as "true.PREFIX" does. */
        lexer->prescan->directives |= lexer->in_directive || word.length > strlen("false");
        return end;
    }
    if (needs_escape(word))
        insert(lexer, start, NAME_ESCAPE);
    return end[1] == '.' || end[1] == '-' ? end + 1 : skip_name(end + 1, true);
}

static const char *read_label(Lexer *lexer, const char *at)
{
    if (at[1] != ':')
        return at + 1;
    insert(lexer, at + 2, NAME_ESCAPE);
    return skip_name(at + 2, false);
}

static const char *read_iri(Lexer *lexer, const char *at)
{
    const char *close = memchr(at, '>', (size_t)(lexer->end - at));
    if (!close)
        return lexer->end;
    Span iri = {at + 1, (size_t)(close - at) - 1};
    if (is_keyword(iri, "base") || is_keyword(iri, "prefix") || is_keyword(iri, "graph")) {
        insert(lexer, iri.data, "./");
    }
    return close + 1;
}

static const char *read_directive(Lexer *lexer, const char *at)
{
    lexer->prescan->directives = true;
    for (at++; g_ascii_isalpha(*at);)
        at++;
    return at;
}

static void note_split(Lexer *lexer, const char *at)
{
    if (lexer->here.in_graph && span_equal(lexer->here.graph, span_of("]")))
        return; /* A graph without a name cannot be opened again. */
    const char *line_end = at;
    while (*line_end == ' ' || *line_end == '\t' || *line_end == '\r')
        line_end++;
    if (*line_end == '#')
        line_end = skip_comment(line_end);
    if (*line_end == '\n')
        at = line_end + 1;
    else if (lexer->end - lexer->text < SPLIT_ANYWHERE_BYTES || line_end == at)
        return;
    if (at < lexer->end) {
        lexer->last_split = lexer->here;
        lexer->last_split.at = at;
    }
}

/* What follows "[]", if that is all of a statement. */
static const char *find_missing_predicate(const Lexer *lexer, const char *at)
{
    if (lexer->in_statement || *at != '[' || *(at = skip_spaces(lexer, at + 1)) != ']')
        return NULL;
    at = skip_spaces(lexer, at + 1);
    return *at == '.' || *at == '}' ? at : NULL;
}

static const char *read_punctuation(Lexer *lexer, const char *at)
{
    const char *missing = find_missing_predicate(lexer, at);
    if (missing) /* serd would let it pass. */
        return refuse(lexer, missing, RHO_ERROR_INPUT, g_strdup("expected a predicate"));
    if (*at == '.') {
        note_split(lexer, at + 1);
    } else if (*at == '[' || *at == '(') {
        if (++lexer->depth > LOAD_MAX_NESTING)
            return refuse(lexer, at, RHO_ERROR_LIMIT,
                          g_strdup_printf("brackets nest more than %d deep", LOAD_MAX_NESTING));
    } else if (*at == ']' || *at == ')') {
        lexer->depth -= lexer->depth > 0;
    } else if (*at == '{') {
        lexer->here = (SplitPoint){.in_graph = true, .graph = lexer->previous};
    } else if (*at == '}') {
        lexer->here = (SplitPoint){0};
        note_split(lexer, at + 1);
    } else if (*at == '\0' || *at == '=') {
        /* serd would skip a NUL, and take "=" for N3. */
        return refuse(lexer, at, RHO_ERROR_INPUT, g_strdup("unexpected character"));
    }
    return at + 1;
}

static const char *read_token(Lexer *lexer, const char *at)
{
    const char *end;
    bool names = true;
    if (*at == '<') {
        end = read_iri(lexer, at);
        names = !lexer->in_directive;
        lexer->in_directive = false;
    } else if (g_ascii_isalpha(*at) || *at == ':' || *at & 0x80) {
        end = separate_from_dot(lexer, read_word(lexer, at));
        names = memchr(at, ':', (size_t)(end - at)) != NULL;
    } else if (*at == '_') {
        end = separate_from_dot(lexer, read_label(lexer, at));
    } else {
        names = *at == ']';
        if (*at == '"' || *at == '\'')
            end = read_literal(lexer, at);
        else if (g_ascii_isdigit(at[*at == '.']) || *at == '+' || *at == '-')
            end = read_number(lexer, at);
        else
            end = *at == '@' ? read_directive(lexer, at) : read_punctuation(lexer, at);
    }
    lexer->previous = (Span){at, names ? (size_t)(end - at) : 0};
    bool closes = *at == '<' ? !names : end == at + 1 && (*at == '.' || *at == '{' || *at == '}');
    lexer->in_statement = !closes;
    return end;
}

static void read_tokens(Lexer *lexer)
{
    for (const char *at = lexer->text; at < lexer->end;) {
        if (is_space(*at)) {
            at++;
        } else if (*at == '#') {
            const char *end = skip_comment(at);
            at = memchr(at, '\0', (size_t)(end - at)) ? drop_up_to(lexer, at, end) : end;
        } else {
            at = read_token(lexer, at);
        }
    }
}

/* The graph's name, escaped if need be, and a brace. */
static char *graph_opening(Span graph)
{
    g_autofree char *text = g_strdup_printf("%.*s{\n", (int)graph.length, graph.data);
    g_autoptr(Prescan) prescan = turtle_prescan((Span){text, strlen(text)}, NULL, true);
    return g_string_free(prescan_apply_edits(prescan, text, 0), false);
}

Prescan *turtle_prescan(Span text, const char *opening, bool last)
{
    g_autoptr(Prescan) prescan = g_new0(Prescan, 1);
    prescan->opening = g_strdup(opening);
    Lexer lexer = {.text = text.data,
                   .end = text.data + text.length,
                   .prescan = prescan,
                   .previous = span_of(""),
                   .here = {.in_graph = opening != NULL}};
    read_tokens(&lexer);
    SplitPoint split = lexer.last_split;
    if (prescan->parse_error.message || last) {
        prescan->length = prescan->parse_error.message ? prescan->parse_error.offset : text.length;
    } else if (split.at) {
        prescan->length = (size_t)(split.at - text.data);
        if (split.in_graph)
            prescan->next_opening =
                split.graph.data ? graph_opening(split.graph) : g_strdup(opening);
    } else {
        return NULL;
    }
    return g_steal_pointer(&prescan);
}

void prescan_free(Prescan *prescan)
{
    if (!prescan)
        return;
    idvec_clear(&prescan->edits);
    g_free(prescan->opening);
    g_free(prescan->next_opening);
    g_free(prescan->parse_error.message);
    g_free(prescan);
}

/* Without the space, serd takes any first character from U+F000 to U+FFFF for a byte-order mark. */
static const char *lead_in(const Prescan *prescan)
{
    return prescan->opening ? prescan->opening : " ";
}

GString *prescan_apply_edits(const Prescan *prescan, const char *text, size_t start)
{
    GString *out = g_string_sized_new(prescan->length - start + prescan->edits.count);
    g_string_append(out, lead_in(prescan));
    for (size_t i = 0; i < prescan->edits.count && prescan->edits.ids[i] < prescan->length;
         i += 3) {
        const Id *change = prescan->edits.ids + i;
        if (change[0] < start)
            continue;
        span_append(out, (Span){text + start, change[0] - start});
        if (change[2])
            g_string_append_c(out, (char)change[2]);
        start = MIN(change[0] + change[1], prescan->length);
    }
    span_append(out, (Span){text + start, prescan->length - start});
    return g_string_append(out, prescan->next_opening ? "}" : "");
}

size_t prescan_source_offset(const Prescan *prescan, size_t start, size_t offset)
{
    size_t source = start + offset - MIN(offset, strlen(lead_in(prescan)));
    for (size_t i = 0; i < prescan->edits.count; i += 3) {
        const Id *change = prescan->edits.ids + i;
        if (change[0] >= start && change[0] + (change[2] != 0) <= source)
            source = source + change[1] - (change[2] != 0);
    }
    return MIN(source, prescan->length);
}
