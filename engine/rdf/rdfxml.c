/* raptor keeps state from chunk to chunk, so each is parsed as soon as it is split off. */
#include "engine/rdf/rdfxml.h"

#include "engine/base/text.h"
#include "engine/rdf/chunks.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/names.h"
#include "engine/rdf/raptor.h"
#include "engine/rdf/raptor_escape.h"
#include "engine/rdf/xml_prescan.h"

enum {
    MAX_WARNINGS = 5,
    MAX_ENTITY_BYTES = 8192,
    DECLARATION_BYTES = 256,
    ID_BYTES = 80,        /* Beside its text, in raptor's set of the rdf:ID values so far. */
    TEXT_COPIES = 4,      /* Of a literal: three in raptor, and the term being built. */
    FEED_BYTES = 1 << 20, /* libxml2 gives up when 10 MB wait to be parsed. */
};

/* In place of the document's own, so that libxml2 reads the same characters as the prescan. */
static const unsigned char DECLARATION[] = "<?xml version='1.0' encoding='UTF-8'?>";

typedef struct {
    Raptor raptor;
    raptor_world *world;
    raptor_parser *parser;
    const Document *document;

    Chunk *chunk;
    const char *fed;      /* raptor has seen the chunk up to here. */
    GPtrArray *languages; /* The xml:lang of each open element, or NULL. */
    size_t longest_entity, referring_bytes, entity_factor;
    size_t lines_before;
    size_t text_length; /* Since the last tag. */
    size_t longest_text, id_bytes, charged;
    bool failed;
    GString *term, *restored;
    GString *warnings;
    size_t n_warnings;
} Xml;

static size_t current_line(const Xml *xml)
{
    return (size_t)MAX(xml->raptor.parser_get_locator(xml->parser)->line, 1);
}

/* raptor knows lines but not columns: this is where the line's text starts. */
static size_t offset_of_line(const Xml *xml, size_t line)
{
    const char *at = xml->chunk->text;
    const char *end = at + xml->chunk->length;
    const char *next;
    for (size_t n = xml->lines_before + 1;
         n < line && (next = memchr(at, '\n', (size_t)(end - at))) && next + 1 < end; n++)
        at = next + 1;
    return (size_t)(at - xml->chunk->text) + strspn(at, " \t");
}

static void fail(Xml *xml, size_t line, const char *message)
{
    if (!xml->failed && xml->chunk)
        chunk_add_error(xml->chunk, (ParseError){offset_of_line(xml, line), RHO_ERROR_INPUT,
                                                 g_strchomp(g_utf8_make_valid(message, -1))});
    xml->failed = true;
    if (xml->parser)
        xml->raptor.parser_parse_abort(xml->parser);
}

static void warn(Xml *xml, const char *message)
{
    if (xml->n_warnings++ < MAX_WARNINGS)
        g_string_append_printf(xml->warnings, "\n%s:%zu: %s", xml->document->name,
                               current_line(xml), message);
}

static void on_log(void *data, raptor_log_message *message)
{
    Xml *xml = data;
    if (!xml->parser || message->level < RAPTOR_LOG_LEVEL_WARN)
        return;
    bool located = message->locator && message->locator->line > 0;
    /* After a warning about rdf:aboutEach, raptor leaves the statements out. */
    if (message->level == RAPTOR_LOG_LEVEL_WARN && !strstr(message->text, "aboutEach"))
        warn(xml, message->text);
    else
        fail(xml, located ? (size_t)message->locator->line : current_line(xml), message->text);
}

static int refuse_uri(void *data, raptor_uri *uri)
{
    return 1;
}

static const char *text_of_uri(const Xml *xml, raptor_uri *uri)
{
    return uri ? (const char *)xml->raptor.uri_as_string(uri) : "";
}

static void on_namespace(void *data, raptor_namespace *namespace)
{
    Xml *xml = data;
    const char *prefix = (const char *)xml->raptor.namespace_get_prefix(namespace);
    const char *iri = text_of_uri(xml, xml->raptor.namespace_get_uri(namespace));
    if (iri_is_absolute(span_of(iri)) && iri_is_writable(span_of(iri)))
        document_declare(xml->document, prefix ? prefix : "", iri);
    if (!budget_ok(xml->document->quads->budget))
        fail(xml, current_line(xml), "stopped");
}

/* Valid until the next call. If the text ends in NUL, so does the result. */
static Span restore(const Xml *xml, Span text)
{
    if (!has_raptor_escapes(text))
        return text;
    unescape_from_raptor(g_string_truncate(xml->restored, 0), text);
    return (Span){xml->restored->str, xml->restored->len};
}

/* The RDF of 2004 allowed spaces and the like, and defined this mapping (Concepts, 6.4). */
static void append_iri(Xml *xml, GString *out, const char *iri)
{
    iri = restore(xml, span_of(iri)).data;
    if (!iri_is_absolute(span_of(iri)))
        fail(xml, current_line(xml), "expected an absolute IRI: a namespace must be one too");
    g_string_append_c(out, '<');
    if (iri_is_writable(span_of(iri))) {
        g_string_append(out, iri);
    } else {
        warn(xml, "percent-encoded the characters that an IRI cannot hold");
        for (const char *c = iri; *c; c++)
            g_string_append_printf(out, iri_is_writable((Span){c, 1}) ? "%c" : "%%%02X", *c);
    }
    g_string_append_c(out, '>');
}

/* raptor 2.0.15 gives no language to the value of a property attribute. */
static const char *language_of(const Xml *xml, const raptor_term_literal_value *literal)
{
    const char *language = (const char *)literal->language;
    for (size_t i = xml->languages->len; i > 0 && !language && !literal->datatype; i--)
        language = xml->languages->pdata[i - 1];
    return language ? language : "";
}

static void append_literal(Xml *xml, GString *out, const raptor_term_literal_value *literal)
{
    Span language = span_of(language_of(xml, literal));
    if (name_language_length(language) != language.length)
        fail(xml, current_line(xml), "xml:lang is not a valid language tag");
    g_autoptr(GString) datatype = literal->datatype ? g_string_new(NULL) : NULL;
    if (datatype)
        append_iri(xml, datatype, text_of_uri(xml, literal->datatype));
    Span lexical = restore(xml, (Span){(const char *)literal->string, literal->string_len});
    term_append_literal(out, lexical, language,
                        datatype ? (Span){datatype->str + 1, datatype->len - 2} : (Span){0});
}

static Id intern(Xml *xml, const raptor_term *node)
{
    GString *term = g_string_truncate(xml->term, 0);
    if (node->type == RAPTOR_TERM_TYPE_URI)
        append_iri(xml, term, text_of_uri(xml, node->value.uri));
    else if (node->type == RAPTOR_TERM_TYPE_LITERAL)
        append_literal(xml, term, &node->value.literal);
    else
        g_string_append(g_string_append(term, "_:"), (const char *)node->value.blank.string);
    return batch_intern_copy(&xml->chunk->batch, term);
}

static void on_statement(void *data, raptor_statement *statement)
{
    Xml *xml = data;
    if (!budget_ok(xml->document->quads->budget))
        fail(xml, current_line(xml), "stopped");
    if (xml->failed)
        return;
    Id subject = intern(xml, statement->subject);
    Id predicate = intern(xml, statement->predicate);
    batch_add(&xml->chunk->batch, subject, predicate, intern(xml, statement->object), NO_ID);
}

static void feed_text(Xml *xml, Span text, bool last)
{
    if (!xml->failed && (text.length || last) &&
        xml->raptor.parser_parse_chunk(xml->parser, (const unsigned char *)text.data, text.length,
                                       last))
        fail(xml, current_line(xml), "not well-formed RDF/XML");
}

/* Parses the chunk up to here. */
static void feed(Xml *xml, const char *to, bool last)
{
    for (; to - xml->fed > FEED_BYTES; xml->fed += FEED_BYTES)
        feed_text(xml, (Span){xml->fed, FEED_BYTES}, false);
    feed_text(xml, (Span){xml->fed, (size_t)(to - xml->fed)}, last);
    xml->fed = to;
}

static bool is_id(Span name)
{
    const char *colon = memchr(name.data, ':', name.length);
    const char *local = colon ? colon + 1 : name.data;
    return span_equal((Span){local, (size_t)(name.data + name.length - local)}, span_of("ID"));
}

static void escape_attributes(Xml *xml, const XmlMarkup *tag)
{
    for (XmlAttribute attribute = {0}; xml_prescan_next_attribute(tag, &attribute);) {
        if (is_id(attribute.name))
            xml->id_bytes += ID_BYTES + attribute.value.length;
        g_autoptr(GString) escaped = escape_for_raptor(&attribute);
        if (!escaped)
            continue;
        feed(xml, attribute.value.data, false);
        feed_text(xml, (Span){escaped->str, escaped->len}, false);
        xml->fed += attribute.value.length;
    }
}

static void refuse(Xml *xml, const char *at, RhoErrorCode code, char *message)
{
    feed(xml, at, false);
    chunk_add_error(xml->chunk, (ParseError){(size_t)(at - xml->chunk->text), code, message});
    xml->failed = true;
}

/* A bound on what any entity expands to, whichever refer to which and in whatever order. */
static size_t bound_entities(Xml *xml, const XmlMarkup *declaration)
{
    size_t length = (size_t)(declaration->end - declaration->begin);
    size_t n_references = 0;
    for (const char *at = declaration->begin; at < declaration->end; at++)
        n_references += *at == '&';
    xml->longest_entity = MAX(xml->longest_entity, length);
    xml->referring_bytes += n_references ? length : 0;
    xml->entity_factor *= CLAMP(n_references, 1, MAX_ENTITY_BYTES);
    return (xml->longest_entity + xml->referring_bytes) * xml->entity_factor;
}

/* libxml2 fetches an external parameter entity whatever raptor is told, and an internal one can
 * declare that. */
static void check_entity(Xml *xml, const XmlMarkup *markup)
{
    if (markup->kind == MARKUP_EXTERNAL_ENTITY)
        refuse(xml, markup->begin, RHO_ERROR_INPUT,
               g_strdup("external entities are never read: put the text in the file"));
    if (markup->kind == MARKUP_PARAMETER_ENTITY)
        refuse(xml, markup->begin, RHO_ERROR_INPUT,
               g_strdup("parameter entities are not supported: write out their text"));
    if (markup->kind == MARKUP_ENTITY && bound_entities(xml, markup) > MAX_ENTITY_BYTES)
        refuse(xml, markup->begin, RHO_ERROR_LIMIT,
               g_strdup_printf("an entity may expand to more than %d bytes", MAX_ENTITY_BYTES));
}

/* raptor is fed up to each place where xml:lang changes, so that `languages` keeps step with it. */
static void follow(Xml *xml, const XmlMarkup *markup)
{
    GPtrArray *languages = xml->languages;
    if (markup->kind == MARKUP_START || markup->kind == MARKUP_EMPTY) {
        if (languages->len == LOAD_MAX_NESTING)
            refuse(xml, markup->begin, RHO_ERROR_LIMIT,
                   g_strdup_printf("elements nest more than %d deep", LOAD_MAX_NESTING));
        if (markup->language.data)
            feed(xml, markup->begin, false);
        g_ptr_array_add(languages, g_strndup(markup->language.data, markup->language.length));
        escape_attributes(xml, markup);
    }
    if ((markup->kind == MARKUP_END || markup->kind == MARKUP_EMPTY) && languages->len) {
        if (languages->pdata[languages->len - 1])
            feed(xml, markup->end, false);
        g_ptr_array_set_size(languages, (int)languages->len - 1);
    }
}

/* `length` runs from the end of the markup before to the end of this one. */
static void measure_text(Xml *xml, const XmlMarkup *markup, size_t length)
{
    xml->text_length += length;
    xml->longest_text = MAX(xml->longest_text, xml->text_length);
    if (markup->kind == MARKUP_START || markup->kind == MARKUP_EMPTY || markup->kind == MARKUP_END)
        xml->text_length = 0;
}

/* raptor has no hook for its allocations, so what it is about to hold is estimated. */
static void charge_raptor(Xml *xml)
{
    size_t held = xml->id_bytes + chunk_copy_bytes(xml->longest_text, TEXT_COPIES);
    if (!budget_charge(xml->document->quads->budget, held - xml->charged))
        fail(xml, current_line(xml), "stopped");
    xml->charged = held;
}

static void parse(Xml *xml, Chunk *chunk, bool last)
{
    const char *end = chunk->text + chunk->length;
    xml->chunk = chunk;
    xml->fed = chunk->text;
    size_t valid = text_valid_length(chunk->text, chunk->length);
    if (valid < chunk->length)
        refuse(xml, chunk->text + valid, RHO_ERROR_INPUT, NULL);
    XmlMarkup markup = {0};
    for (const char *at = chunk->text; !xml->failed && xml_prescan_next(at, end, &markup);
         at = markup.end) {
        measure_text(xml, &markup, (size_t)(markup.end - at));
        check_entity(xml, &markup);
        follow(xml, &markup);
    }
    charge_raptor(xml);
    feed(xml, end, last);
    for (size_t i = 0; i < chunk->length; i++)
        chunk->n_lines += chunk->text[i] == '\n';
    xml->lines_before += chunk->n_lines;
    xml->chunk = NULL;
}

static bool split(void *state, Chunk *chunk, bool last)
{
    XmlMarkup markup = {.end = chunk->text};
    size_t whole = 0;
    while (!last && xml_prescan_next(markup.end, chunk->text + chunk->length, &markup))
        whole = (size_t)(markup.end - chunk->text);
    if (!last && !whole)
        return false;
    if (!last)
        chunk->length = whole;
    parse(state, chunk, last);
    return true;
}

Stream *rdfxml_decode(Stream *text, GError **error)
{
    g_autoptr(Stream) stream = text;
    size_t length;
    const char *head = stream_peek(stream, DECLARATION_BYTES, &length, error);
    if (!head)
        return NULL;
    g_autofree char *start = g_strndup(head, MIN(length, DECLARATION_BYTES));
    g_autoptr(GRegex) declaration = g_regex_new(
        "^<\\?xml\\s(?:[^?]*encoding\\s*=\\s*.([A-Za-z0-9_.:-]+))?[^?]*\\?>", G_REGEX_RAW, 0, NULL);
    g_autoptr(GMatchInfo) match = NULL;
    if (!g_regex_match(declaration, start, 0, &match))
        return g_steal_pointer(&stream);
    g_autofree char *whole = g_match_info_fetch(match, 0);
    g_autofree char *encoding = g_match_info_fetch(match, 1);
    stream_skip(stream, strlen(whole));
    /* Text that was in UTF-16 or UTF-32 is UTF-8 by now. */
    if (!encoding || !*encoding ||
        g_regex_match_simple("^utf-?(8|16|32)", encoding, G_REGEX_CASELESS, 0))
        return g_steal_pointer(&stream);
    return text_convert(g_steal_pointer(&stream), encoding, error);
}

static bool start_parser(Xml *xml)
{
    const Raptor *raptor = &xml->raptor;
    if (!(xml->world = raptor->new_world_internal(RAPTOR_VERSION)))
        return false;
    raptor->world_set_flag(xml->world, RAPTOR_WORLD_FLAG_WWW_SKIP_INIT_FINISH, 1);
    raptor->world_set_flag(xml->world, RAPTOR_WORLD_FLAG_URI_INTERNING, 0);
    raptor->world_set_log_handler(xml->world, xml, on_log);
    /* No rdf:nodeID can start with a digit. */
    raptor->world_set_generate_bnodeid_parameters(xml->world, (char[]){"0"}, 1);
    if (raptor->world_open(xml->world) || !(xml->parser = raptor->new_parser(xml->world, "rdfxml")))
        return false;
    raptor->parser_set_statement_handler(xml->parser, xml, on_statement);
    raptor->parser_set_namespace_handler(xml->parser, xml, on_namespace);
    raptor->parser_set_uri_filter(xml->parser, refuse_uri, xml);
    raptor_uri *base = raptor->new_uri(xml->world, (const unsigned char *)xml->document->base);
    bool started =
        base && !raptor->parser_set_option(xml->parser, RAPTOR_OPTION_NO_NET, NULL, 1) &&
        !raptor->parser_set_option(xml->parser, RAPTOR_OPTION_NO_FILE, NULL, 1) &&
        !raptor->parser_set_option(xml->parser, RAPTOR_OPTION_LOAD_EXTERNAL_ENTITIES, NULL, 0) &&
        !raptor->parser_parse_start(xml->parser, base) &&
        !raptor->parser_parse_chunk(xml->parser, DECLARATION, sizeof DECLARATION - 1, false);
    raptor->free_uri(base);
    return started;
}

static void xml_clear(Xml *xml)
{
    if (xml->parser)
        xml->raptor.free_parser(g_steal_pointer(&xml->parser));
    if (xml->world)
        xml->raptor.free_world(xml->world);
    budget_release(xml->document->quads->budget, xml->charged);
    g_ptr_array_unref(xml->languages);
    g_string_free(xml->term, true);
    g_string_free(xml->restored, true);
    g_string_free(xml->warnings, true);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Xml, xml_clear)

static bool read_alone(Document *document, Stream *text, GError **error)
{
    g_auto(Xml) xml = {.document = document,
                       .entity_factor = 1,
                       .term = g_string_new(NULL),
                       .restored = g_string_new(NULL),
                       .warnings = g_string_new(NULL),
                       .languages = g_ptr_array_new_with_free_func(g_free)};
    if (!raptor_open(&xml.raptor, error))
        return false;
    if (!start_parser(&xml))
        return error_set(error, RHO_ERROR_UNSUPPORTED, "%s: raptor2 did not start", document->name);
    if (!chunks_read(document, text, &(ChunkParser){split, NULL, &xml}, error))
        return false;
    if (xml.n_warnings)
        document_warn(document, "%s: %zu warning%s:%s", document->name, xml.n_warnings,
                      xml.n_warnings > 1 ? "s" : "", xml.warnings->str);
    return true;
}

bool rdfxml_read(Document *document, Stream *text, GError **error)
{
    static GMutex one_at_a_time; /* raptor sets up and tears down libxml2's global state. */
    g_mutex_lock(&one_at_a_time);
    bool read = read_alone(document, text, error);
    g_mutex_unlock(&one_at_a_time);
    return read;
}
