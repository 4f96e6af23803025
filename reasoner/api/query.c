#include "reasoner/core/query.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"

struct RhoParser {
    bool has_dialect;
    RhoDialect dialect;
    char *base;
};

static const RhoForm FORMS[] = {
    [FORM_SELECT] = RHO_FORM_SELECT,
    [FORM_ASK] = RHO_FORM_ASK,
    [FORM_CONSTRUCT] = RHO_FORM_CONSTRUCT,
    [FORM_DESCRIBE] = RHO_FORM_DESCRIBE,
};

RhoParser *rho_parser_new(void)
{
    return g_new0(RhoParser, 1);
}

void rho_parser_free(RhoParser *parser)
{
    if (parser)
        g_free(parser->base);
    g_free(parser);
}

void rho_parser_set_dialect(RhoParser *parser, RhoDialect dialect)
{
    parser->has_dialect = true;
    parser->dialect = dialect;
}

void rho_parser_set_base(RhoParser *parser, const char *iri)
{
    g_free(parser->base);
    parser->base = g_strdup(iri);
}

RhoQuery *rho_parser_read_file(const RhoParser *parser, const char *path, GError **error)
{
    g_autoptr(Text) text = text_read(path, QUERY_MAX_BYTES, error);
    if (!text)
        return NULL;
    RhoDialect dialect = parser->dialect;
    const char *dot = strrchr(path, '.');
    if (!parser->has_dialect && !(dot && rho_dialect_from_name(dot + 1, &dialect, NULL)))
        dialect = RHO_DIALECT_SPARQL;
    g_autofree char *own_iri = iri_of_file(path);
    return query_from_text(text, dialect, parser->base ? parser->base : own_iri, error);
}

RhoQuery *rho_parser_read_text(const RhoParser *parser, const char *name, const char *text,
                               size_t length, GError **error)
{
    g_autoptr(Text) clean = text_from_memory(name, text, length, QUERY_MAX_BYTES, error);
    return clean ? query_from_text(clean, parser->dialect, parser->base, error) : NULL;
}

RhoQuery *rho_query_parse(const char *text, GError **error)
{
    return rho_parser_read_text(&(RhoParser){0}, "<query>", text, strlen(text), error);
}

void rho_query_free(RhoQuery *query)
{
    if (!query)
        return;
    prepared_query_free(query->prepared);
    g_free(query);
}

RhoForm rho_query_form(const RhoQuery *query)
{
    return FORMS[prepared_query_unbound(query->prepared)->form];
}

RhoDialect rho_query_dialect(const RhoQuery *query)
{
    return query->dialect;
}
