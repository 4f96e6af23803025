#include "engine/rdf/load.h"

#include "engine/base/text.h"
#include "engine/rdf/decompress.h"
#include "engine/rdf/iri.h"
#include "engine/rdf/ntriples.h"
#include "engine/rdf/rdfxml.h"
#include "engine/rdf/sniff.h"
#include "engine/rdf/turtle.h"

#include <sys/stat.h>

enum {
    BINARY_HEAD_BYTES = 512,
    MAX_NAMED_IN_WARNING = 3,
};

static const LoadOptions DEFAULTS = {0};

static bool check_iri(const char *role, const char *iri, GError **error)
{
    if (!iri || (g_utf8_validate(iri, -1, NULL) && iri_is_absolute(span_of(iri)) &&
                 iri_is_writable(span_of(iri))))
        return true;
    return error_set(error, RHO_ERROR_USAGE, "the %s must be an absolute IRI, not '%s'", role, iri);
}

bool load_enter_graph(Quads *quads, const LoadOptions *options, Id *graph, GError **error)
{
    const char *iri = options ? options->graph : NULL;
    if (!check_iri("name of a graph", iri, error))
        return false;
    g_autofree char *name = iri ? g_strconcat("<", iri, ">", NULL) : NULL;
    *graph = name ? dict_intern(quads->terms, span_of(name), quads->budget) : NO_ID;
    quads_enter_graph(quads, *graph);
    return true;
}

/* Takes `stored`, and finds the syntax unless it is given. */
static Stream *open_text(Stream *stored, const LoadOptions *options, RdfSyntax *syntax,
                         GError **error)
{
    g_autoptr(Stream) stream = decompress(stored, error);
    Span head = {0};
    if (!stream || !(head.data = stream_peek(stream, BINARY_HEAD_BYTES, &head.length, error)) ||
        !sniff_refuse_binary(stream_name(stream), head, error))
        return NULL;
    stream = text_decode(stream, error);
    if (!stream || !(head.data = stream_peek(stream, SNIFF_BYTES, &head.length, error)))
        return NULL;
    *syntax = options->syntax;
    if (*syntax == RDF_SYNTAX_AUTO &&
        !sniff_syntax(stream_name(stream), head, options->skip_bad_lines, syntax, error))
        return NULL;
    return *syntax == RDF_SYNTAX_RDFXML ? rdfxml_decode(g_steal_pointer(&stream), error)
                                        : g_steal_pointer(&stream);
}

static bool read_text(Document *document, Stream *text, RdfSyntax syntax, GError **error)
{
    if (syntax == RDF_SYNTAX_RDFXML)
        return rdfxml_read(document, text, error);
    if (syntax == RDF_SYNTAX_NTRIPLES || syntax == RDF_SYNTAX_NQUADS)
        return ntriples_read(document, text, syntax, error);
    return turtle_read(document, text, syntax, error);
}

static void note_imports(const Document *document)
{
    Imports *gathered = document->options->imports;
    g_autoptr(Imports) own = gathered ? NULL : imports_new();
    imports_note(own ? own : gathered, document->name, document->quads, document->first_triple);
    g_autofree char *lacking = own ? imports_lacking(own) : NULL;
    if (lacking)
        document_warn(document, "%s", lacking);
}

/* Takes `stored`. */
static bool load_stream(Quads *quads, Stream *stored, const char *path, guint64 size,
                        const LoadOptions *options, GError **error)
{
    RdfSyntax syntax;
    g_autoptr(Stream) text = open_text(stored, options, &syntax, error);
    Id graph;
    if (!text || !check_iri("base", options->base, error) ||
        !load_enter_graph(quads, options, &graph, error))
        return false;
    g_autofree char *base = options->base ? g_strdup(options->base) : iri_of_file(path);
    g_auto(Document) document = {
        .quads = quads,
        .options = options,
        .name = stream_name(text),
        .base = base,
        .stored = stored,
        .size = size,
        .first_triple = quads_count(quads),
        .default_graph = graph,
        .labels = dict_new(NULL),
        .blanks.budget = quads->budget,
    };

    if (!read_text(&document, text, syntax, error))
        return false;
    note_imports(&document);
    return true;
}

static bool load_file(Quads *quads, const char *path, const LoadOptions *options, GError **error)
{
    struct stat status;
    bool piped = strcmp(path, "-") == 0;
    bool sized = !piped && stat(path, &status) == 0 && S_ISREG(status.st_mode);
    Stream *stored = stream_open(path, error);
    return stored && load_stream(quads, stored, piped ? "stdin" : path,
                                 sized ? (guint64)status.st_size : 0, options, error);
}

/* Sorts what is in and below the folder into RDF files and others. Hidden files do not count, and
 * links to folders are not followed, for they may loop. */
static bool list_files(const char *root, GPtrArray *files, GPtrArray *others, GError **error)
{
    g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
    g_ptr_array_add(folders, g_strdup(root));
    for (size_t i = 0; i < folders->len; i++) {
        g_autoptr(GError) failure = NULL;
        g_autoptr(GDir) folder = g_dir_open(folders->pdata[i], 0, &failure);
        if (!folder)
            return error_set(error, RHO_ERROR_IO, "%s", failure->message);
        for (const char *name; (name = g_dir_read_name(folder));) {
            if (name[0] == '.')
                continue;
            char *path = g_build_filename(folders->pdata[i], name, NULL);
            if (g_file_test(path, G_FILE_TEST_IS_DIR))
                g_ptr_array_add(g_file_test(path, G_FILE_TEST_IS_SYMLINK) ? others : folders, path);
            else
                g_ptr_array_add(sniff_is_rdf_name(name) ? files : others, path);
        }
    }
    g_ptr_array_sort(files, text_order);
    g_ptr_array_sort(others, text_order);
    return true;
}

static void warn_of_others(const char *root, const GPtrArray *others, const LoadOptions *options)
{
    g_autoptr(GString) message = g_string_new(NULL);
    g_string_printf(message, "%s: not named as RDF files, and left out:", root);
    for (size_t i = 0; i < MIN(others->len, MAX_NAMED_IN_WARNING); i++)
        g_string_append_printf(message, " %s", (const char *)others->pdata[i]);
    if (others->len > MAX_NAMED_IN_WARNING)
        g_string_append_printf(message, " and %u more", others->len - MAX_NAMED_IN_WARNING);
    options->warn(options->data, message->str);
}

static bool load_folder(Quads *quads, const char *root, const LoadOptions *options, GError **error)
{
    g_autoptr(GPtrArray) files = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) others = g_ptr_array_new_with_free_func(g_free);
    if (!list_files(root, files, others, error))
        return false;
    if (!files->len)
        return error_set(error, RHO_ERROR_INPUT,
                         "%s holds no RDF files (such as .ttl, .nt, .nq, .trig, .rdf or .owl)",
                         root);
    if (others->len && options->warn)
        warn_of_others(root, others, options);
    for (size_t i = 0; i < files->len; i++)
        if (!load_file(quads, files->pdata[i], options, error))
            return false;
    return true;
}

bool load_path(Quads *quads, const char *path, const LoadOptions *options, GError **error)
{
    bool folder = strcmp(path, "-") != 0 && g_file_test(path, G_FILE_TEST_IS_DIR);
    return (folder ? load_folder : load_file)(quads, path, options ? options : &DEFAULTS, error);
}

bool load_memory(Quads *quads, const char *name, const void *data, size_t length,
                 const LoadOptions *options, GError **error)
{
    return load_stream(quads, stream_of_memory(name, data, length), name, length,
                       options ? options : &DEFAULTS, error);
}
