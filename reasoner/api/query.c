#include "reasoner/core/query.h"

#include "engine/base/text.h"
#include "engine/rdf/iri.h"
#include "reasoner/core/enums.h"

struct RhoParser {
    bool has_dialect;
    RhoDialect dialect;
    char *base;
};

static const Dialect DIALECTS[] = {
    [RHO_DIALECT_SPARQL] = DIALECT_SPARQL,
    [RHO_DIALECT_PSPARQL] = DIALECT_PSPARQL,
    [RHO_DIALECT_NSPARQL] = DIALECT_NSPARQL,
    [RHO_DIALECT_RPL] = DIALECT_RPL,
};

static const RhoForm FORMS[] = {
    [FORM_SELECT] = RHO_FORM_SELECT,
    [FORM_ASK] = RHO_FORM_ASK,
    [FORM_CONSTRUCT] = RHO_FORM_CONSTRUCT,
    [FORM_DESCRIBE] = RHO_FORM_DESCRIBE,
};

Dialect dialect_of(RhoDialect dialect)
{
    return DIALECTS[dialect];
}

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

static RhoQuery *parse(const Text *text, RhoDialect dialect, const char *base, GError **error)
{
    if (!check_iri(base, error))
        return NULL;
    g_autoptr(Prefixes) standard = prefixes_new();
    prefixes_add_standard(standard);
    Source source = text_source(text);
    ParseOptions options = {.dialect = dialect_of(dialect), .base = base, .prefixes = standard};
    Query *algebra = parse_query(&source, &options, NULL);
    if (!algebra) {
        options.any_prefix = true;
        algebra = parse_query(&source, &options, error);
    }
    if (!algebra)
        return NULL;
    RhoQuery *query = g_new(RhoQuery, 1);
    *query = (RhoQuery){algebra, dialect, g_strdup(base), options.any_prefix};
    return query;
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
    return parse(text, dialect, parser->base ? parser->base : own_iri, error);
}

RhoQuery *rho_parser_read_text(const RhoParser *parser, const char *name, const char *text,
                               size_t length, GError **error)
{
    g_autoptr(Text) clean = text_from_memory(name, text, length, QUERY_MAX_BYTES, error);
    return clean ? parse(clean, parser->dialect, parser->base, error) : NULL;
}

RhoQuery *rho_query_parse(const char *text, GError **error)
{
    return rho_parser_read_text(&(RhoParser){0}, "<query>", text, strlen(text), error);
}

void rho_query_free(RhoQuery *query)
{
    if (!query)
        return;
    query_free(query->algebra);
    g_free(query->base);
    g_free(query);
}

RhoForm rho_query_form(const RhoQuery *query)
{
    return FORMS[query->algebra->form];
}

RhoDialect rho_query_dialect(const RhoQuery *query)
{
    return query->dialect;
}

Query *query_bind(const RhoQuery *query, const Prefixes *prefixes, GError **error)
{
    if (!query->lacks_prefixes)
        return query_copy(query->algebra);
    ParseOptions options = {
        .dialect = dialect_of(query->dialect), .base = query->base, .prefixes = prefixes};
    return parse_query(&query->algebra->source, &options, error);
}

RhoQueryOptions *rho_query_options_new(void)
{
    return g_new0(RhoQueryOptions, 1);
}

void rho_query_options_free(RhoQueryOptions *options)
{
    if (options && options->has_dataset) {
        g_ptr_array_unref(options->default_graphs);
        g_ptr_array_unref(options->named_graphs);
    }
    if (options)
        g_strfreev(options->services);
    g_free(options);
}

void rho_query_options_set_reasoning(RhoQueryOptions *options, bool reasoning)
{
    options->no_reasoning = !reasoning;
}

void rho_query_options_set_optimiser(RhoQueryOptions *options, bool optimiser)
{
    options->no_optimiser = !optimiser;
}

void rho_query_options_set_profile(RhoQueryOptions *options, bool profile)
{
    options->profile = profile;
}

void rho_query_options_set_read_files(RhoQueryOptions *options, bool read_files)
{
    options->read_files = read_files;
}

static void add_graph(RhoQueryOptions *options, GPtrArray **graphs, const char *iri)
{
    if (!options->has_dataset) {
        options->has_dataset = true;
        options->default_graphs = g_ptr_array_new_with_free_func(g_free);
        options->named_graphs = g_ptr_array_new_with_free_func(g_free);
    }
    g_autofree char *valid = g_utf8_make_valid(iri, -1);
    g_ptr_array_add(*graphs, g_strconcat("<", valid, ">", NULL));
}

void rho_query_options_add_default_graph(RhoQueryOptions *options, const char *iri)
{
    add_graph(options, &options->default_graphs, iri);
}

void rho_query_options_add_named_graph(RhoQueryOptions *options, const char *iri)
{
    add_graph(options, &options->named_graphs, iri);
}
