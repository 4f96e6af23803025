#include "engine/rdf/sniff.h"

#include "engine/rdf/ntriples_fast.h"
#include "engine/rdf/xml_prescan.h"

#define CONVERT_IT "convert it to Turtle, N-Triples or RDF/XML"

static const struct {
    const char *extension;
    bool lines;
} EXTENSIONS[] = {
    {"nt", true}, {"ntriples", true}, {"nq", true}, {"nquads", true}, {"ttl"}, {"turtle"},
    {"n3"},       {"trig"},           {"rdf"},      {"rdfs"},         {"owl"}, {"jsonld"},
    {"owx"},
};

static const char *const COMPRESSED[] = {".gz", ".zst", ".zstd", ".bz2", ".xz"};

static const struct {
    size_t offset;
    const char *magic, *description;
} BINARY_FORMATS[] = {
    {4, "1AY&SY", "compressed with bzip2: pipe it through bzcat"},
    {0,
     "\xFD"
     "7zXZ",
     "compressed with xz: pipe it through xzcat"},
    {0, "PK\x03\x04", "a zip archive: unpack it"},
    {0, "7z\xBC\xAF", "a 7z archive: unpack it"},
    {257, "ustar", "a tar archive: unpack it"},
    {0, "%PDF-", "a PDF document, not RDF"},
    {0, "$HDT", "HDT: " CONVERT_IT},
    {0, "\x89RHO", "a snapshot, which must be given as a file of its own, uncompressed"},
};

/* Texts that no RDF syntax starts with, in any letter case. */
static const char *const OTHER_TEXTS[][2] = {
    {"<!doctype html", "an HTML page, not RDF: perhaps a download failed"},
    {"Prefix(", "OWL functional syntax: " CONVERT_IT},
    {"Ontology(", "OWL functional syntax: " CONVERT_IT},
    {"Prefix: ", "OWL Manchester syntax: " CONVERT_IT},
    {"format-version:", "OBO: " CONVERT_IT},
    {"version https://git-lfs", "a Git LFS pointer, not the file that it points to"},
};

/* Root elements, without their prefix. */
static const char *const OTHER_XML[][2] = {
    {"html", "an HTML page, not RDF: perhaps a download failed"},
    {"head", "an HTML page, not RDF: perhaps a download failed"},
    {"body", "an HTML page, not RDF: perhaps a download failed"},
    {"TriX", "TriX: " CONVERT_IT},
    {"sparql", "a table of SPARQL results, not RDF"},
};

/* The index in EXTENSIONS, or -1. */
static int find_extension(const char *name)
{
    g_autofree char *lower = g_ascii_strdown(name, -1);
    for (size_t i = 0; i < G_N_ELEMENTS(COMPRESSED); i++)
        if (g_str_has_suffix(lower, COMPRESSED[i]))
            *strrchr(lower, '.') = '\0';
    const char *dot = strrchr(lower, '.');
    for (int i = 0; dot && i < (int)G_N_ELEMENTS(EXTENSIONS); i++)
        if (strcmp(dot + 1, EXTENSIONS[i].extension) == 0)
            return i;
    return -1;
}

bool sniff_is_rdf_name(const char *name)
{
    return find_extension(name) >= 0;
}

static bool refuse(const char *name, const char *description, GError **error)
{
    return error_set(error, RHO_ERROR_INPUT, "%s is %s", name, description);
}

bool sniff_refuse_binary(const char *name, Span head, GError **error)
{
    for (size_t i = 0; i < G_N_ELEMENTS(BINARY_FORMATS); i++) {
        size_t offset = BINARY_FORMATS[i].offset;
        /* A signature far from the start could be ordinary text, unless a NUL precedes it. */
        if (offset < head.length && (offset < 8 || !head.data[offset - 1]) &&
            span_has_prefix((Span){head.data + offset, head.length - offset},
                            BINARY_FORMATS[i].magic))
            return refuse(name, BINARY_FORMATS[i].description, error);
    }
    return true;
}

static bool starts_as(const char *text, const char *prefix)
{
    return g_ascii_strncasecmp(text, prefix, strlen(prefix)) == 0;
}

static const char *skip_spaces(const char *at)
{
    return at + strspn(at, " \t\r\n");
}

static const char *skip_comments(const char *at)
{
    while (*(at = skip_spaces(at)) == '#')
        at += strcspn(at, "\r\n");
    return at;
}

/* What may start an IRI too, such as <html>, is XML only with an attribute, or an end tag. */
static bool is_xml(const char *at)
{
    if ((starts_as(at, "<?xml") && g_ascii_isspace(at[strlen("<?xml")])) || starts_as(at, "<!--") ||
        starts_as(at, "<!DOCTYPE"))
        return true;
    size_t length = strcspn(at, " \t\r\n>/");
    if (*at != '<' || length < 2)
        return false;
    const char *attribute = skip_spaces(at + length);
    if (attribute > at + length)
        return attribute[strcspn(attribute, "=>")] == '=';
    g_autofree char *end_tag = g_strdup_printf("</%.*s>", (int)length - 1, at + 1);
    return at[length] == '>' && (starts_as(at, "<html>") || strstr(at, end_tag));
}

/* Past the "<" of the first element, or NULL. */
static const char *find_root(const char *text)
{
    const char *end = text + strlen(text);
    for (XmlMarkup markup = {.end = text}; xml_prescan_next(markup.end, end, &markup);)
        if (markup.kind == MARKUP_START || markup.kind == MARKUP_EMPTY)
            return markup.begin + 1;
    return NULL;
}

static const char *describe_other_xml(const char *text, bool named_rdf)
{
    const char *root = find_root(text);
    if (!root)
        return NULL;
    g_autofree char *tag = g_strndup(root, strcspn(root, ">"));
    g_autofree char *name = g_strndup(tag, strcspn(tag, " \t\r\n/"));
    const char *local = strchr(name, ':') ? strchr(name, ':') + 1 : name;
    for (size_t i = 0; i < G_N_ELEMENTS(OTHER_XML); i++)
        if (g_ascii_strcasecmp(local, OTHER_XML[i][0]) == 0)
            return OTHER_XML[i][1];
    if (strcmp(local, "Ontology") == 0 && !strstr(tag, ":about"))
        return "OWL/XML, which is not RDF/XML: " CONVERT_IT;
    if (!named_rdf && !strstr(text, "22-rdf-syntax-ns"))
        return "XML, but not RDF/XML";
    return NULL;
}

/* In TriG and Turtle, no string can follow "{" or "[", and no "{" can follow "[". */
static bool is_json(const char *at)
{
    if (*at != '{' && *at != '[')
        return false;
    char next = *skip_spaces(at + 1);
    return next == '"' || (*at == '[' && next == '{');
}

static const char *describe_other(const char *start, bool named_rdf)
{
    for (size_t i = 0; i < G_N_ELEMENTS(OTHER_TEXTS); i++)
        if (starts_as(start, OTHER_TEXTS[i][0]))
            return OTHER_TEXTS[i][1];
    if (is_json(start))
        return strstr(start, "\"@") ? "JSON-LD: " CONVERT_IT : "JSON, not RDF";
    return is_xml(start) ? describe_other_xml(start, named_rdf) : NULL;
}

/* A directive, or a first statement that goes on past its line. */
static bool is_surely_turtle(const char *start)
{
    if (starts_as(start, "@prefix") || starts_as(start, "@base") || starts_as(start, "prefix ") ||
        starts_as(start, "base ") || starts_as(start, "graph ") || *start == '{')
        return true;
    const char *end = start + strcspn(start, "\r\n");
    while (end > start && g_ascii_isspace(end[-1]))
        end--;
    const char *next = end + strspn(end, " \t\r");
    bool indented = next[0] == '\n' && (next[1] == ' ' || next[1] == '\t');
    return end > start && (strchr(";,[{", end[-1]) || (end[-1] == '>' && indented));
}

static bool starts_with_quads(const char *text, size_t length)
{
    g_auto(Batch) batch = {0};
    size_t n_lines = 0;
    ntriples_fast_read(&batch, text, text + length, true, scanner_best(), &n_lines);
    for (size_t i = 3; i < batch.quads.count; i += 4)
        if (batch.quads.ids[i])
            return true;
    return false;
}

bool sniff_syntax(const char *name, Span head, bool prefer_lines, RdfSyntax *syntax, GError **error)
{
    g_autofree char *text = g_malloc0(head.length + SCAN_OVERREAD + 2);
    memcpy(text, head.data, head.length);
    text[head.length] = '\n';
    const char *start = skip_comments(text);
    int extension = find_extension(name);
    const char *other = describe_other(start, extension >= 0);
    if (other)
        return refuse(name, other, error);

    bool lines = extension >= 0 ? EXTENSIONS[extension].lines : prefer_lines;
    if (is_xml(start))
        *syntax = RDF_SYNTAX_RDFXML;
    else if ((lines && !is_surely_turtle(start)) || starts_with_quads(text, head.length))
        *syntax = RDF_SYNTAX_NQUADS;
    else
        *syntax = RDF_SYNTAX_AUTO;
    return true;
}
