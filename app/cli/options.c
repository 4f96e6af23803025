#include "app/cli/options.h"

#include "app/cli/output.h"
#include "app/common/usage.h"

#include <stdlib.h>
#include <string.h>

static const struct {
    OptionGroup group;
    const char *name;
    char letter;
    GOptionArg kind;
    size_t field;
    const char *value, *help;
} SHARED[] = {
    {.group = OPTIONS_DATA,
     .name = "data",
     .letter = 'd',
     .kind = OPTION_LIST,
     .field = offsetof(Options, data),
     .value = "FILE",
     .help = "Load a file, folder or snapshot; - is standard input"},
    {.group = OPTIONS_DATA,
     .name = "named",
     .kind = OPTION_LIST,
     .field = offsetof(Options, named),
     .value = "FILE",
     .help = "Load a named graph, called by the file's URI"},
    {.group = OPTIONS_DATA,
     .name = "union-default-graph",
     .kind = OPTION_FLAG,
     .field = offsetof(Options, union_default_graph),
     .help = "Make the default graph the merge of all graphs"},
    {.group = OPTIONS_SCHEMA,
     .name = "schema",
     .kind = OPTION_LIST,
     .field = offsetof(Options, schema),
     .value = "FILE",
     .help = "Merge a file into every graph before reasoning"},
    {.group = OPTIONS_ENDPOINT,
     .name = "endpoint",
     .kind = OPTION_TEXT,
     .field = offsetof(Options, endpoint),
     .value = "URL",
     .help = "A SPARQL 1.1 store, in place of -d"},
    {.group = OPTIONS_ENDPOINT,
     .name = "endpoint-option",
     .kind = OPTION_LIST,
     .field = offsetof(Options, endpoint_options),
     .value = "NAME=VALUE",
     .help = "A setting for the store, such as fetch-limit=5000000"},
    {.group = OPTIONS_SCHEMA,
     .name = "base",
     .kind = OPTION_TEXT,
     .field = offsetof(Options, base),
     .value = "IRI",
     .help = "The base of relative IRIs (default: each file's URI)"},
    {.group = OPTIONS_SCHEMA,
     .name = "skip-bad-lines",
     .kind = OPTION_FLAG,
     .field = offsetof(Options, skip_bad_lines),
     .help = "Drop and report bad lines of N-Triples and N-Quads"},
    {.group = OPTIONS_RULES,
     .name = "rules",
     .letter = 'r',
     .kind = OPTION_TEXT,
     .field = offsetof(Options, rules),
     .value = "RULES",
     .help = "none, rhodf (default), rdfs, owl-rl (for check), FILE.yaml; see 'rhopath rules'"},
    {.group = OPTIONS_STRATEGY,
     .name = "strategy",
     .letter = 's',
     .kind = OPTION_TEXT,
     .field = offsetof(Options, strategy),
     .value = "NAME",
     .help = "auto (default), rewrite or closure"},
    {.group = OPTIONS_RULES,
     .name = "without",
     .kind = OPTION_LIST,
     .field = offsetof(Options, without),
     .value = "GROUPS",
     .help = "Leave out any of subclass,subproperty,domain,range,equality"},
    {.group = OPTIONS_RULES,
     .name = "term",
     .kind = OPTION_LIST,
     .field = offsetof(Options, terms),
     .value = "ROLE=IRI",
     .help = "Another term for type, subclass, subproperty, domain or range"},
    {.group = OPTIONS_RULES,
     .name = "swrl",
     .kind = OPTION_FLAG,
     .field = offsetof(Options, swrl),
     .help = "Also apply the SWRL rules in the loaded files"},
    {.group = OPTIONS_RULES,
     .name = "quiet",
     .letter = 'q',
     .kind = OPTION_FLAG,
     .field = offsetof(Options, quiet),
     .help = "Print no notes; warnings and errors remain"},
    {.group = OPTIONS_TEXT,
     .name = "execute",
     .letter = 'e',
     .kind = OPTION_TEXT,
     .field = offsetof(Options, text),
     .value = "TEXT",
     .help = "The query itself, in place of a file"},
    {.group = OPTIONS_DIALECT,
     .name = "dialect",
     .kind = OPTION_TEXT,
     .field = offsetof(Options, dialect),
     .value = "NAME",
     .help = "sparql, psparql, nsparql or rpl (default: by extension)"},
    {.group = OPTIONS_LIMITS,
     .name = "timeout",
     .kind = OPTION_TEXT,
     .field = offsetof(Options, timeout),
     .value = "SECONDS",
     .help = "Stop after this long (default: never)"},
    {.group = OPTIONS_LIMITS,
     .name = "max-memory",
     .kind = OPTION_TEXT,
     .field = offsetof(Options, max_memory),
     .value = "SIZE",
     .help = "Such as 500M or 8G (default: 2/3 of the machine's)"},
    {.group = OPTIONS_LIMITS,
     .name = "stats",
     .kind = OPTION_FLAG,
     .field = offsetof(Options, stats),
     .help = "Print sizes, times and memory on standard error"},
};

static void add_entry(GOptionContext *context, GOptionEntry entry)
{
    g_option_context_add_main_entries(context, (GOptionEntry[]){entry, {NULL}}, NULL);
}

static void add_shared(GOptionContext *context, Options *options, unsigned groups)
{
    for (size_t i = 0; i < G_N_ELEMENTS(SHARED); i++)
        if (SHARED[i].group & groups)
            add_entry(context, (GOptionEntry){
                                   .long_name = SHARED[i].name,
                                   .short_name = SHARED[i].letter,
                                   .arg = SHARED[i].kind,
                                   .arg_data = (char *)options + SHARED[i].field,
                                   .description = SHARED[i].help,
                                   .arg_description = SHARED[i].value,
                               });
}

static bool print_help(GOptionContext *context, const CommandSyntax *syntax, GError **error)
{
    g_autofree char *generated = g_option_context_get_help(context, TRUE, NULL);
    const char *list = strstr(generated, "\n  -");
    g_autofree char *help =
        g_strdup_printf("Usage: rhopath %s [OPTION]...%s%s\n\n%s.\n\nOptions:%sExample:\n  %s\n",
                        syntax->name, *syntax->arguments ? " " : "", syntax->arguments,
                        syntax->summary, list ? list : "\n", syntax->example);
    return output_text(NULL, help, error);
}

static size_t count_standard_input(char **paths)
{
    size_t count = 0;
    for (; paths && *paths; paths++)
        count += strcmp(*paths, "-") == 0;
    return count;
}

static bool check_options(const Options *options, const CommandSyntax *syntax, GError **error)
{
    if (options->n_arguments && !*syntax->arguments)
        return usage_error(error, "unexpected argument '%s'; give data with -d",
                           options->arguments[0]);
    if (count_standard_input(options->data) + count_standard_input(options->named) +
            count_standard_input(options->schema) + count_standard_input(options->arguments) +
            (g_strcmp0(options->rules, "-") == 0) >
        1)
        return usage_error(error, "standard input can be read only once");
    g_autofree char *scheme = options->base ? g_uri_parse_scheme(options->base) : NULL;
    if (options->base && (!scheme || strpbrk(options->base, " <>\"{}|^`\\")))
        return usage_error(error, "--base takes an absolute IRI, not '%s'", options->base);
    return true;
}

bool options_parse(Options *options, const CommandSyntax *syntax, const GOptionEntry *own,
                   char **argv, GError **error)
{
    gboolean help = FALSE;
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_option_context_set_help_enabled(context, FALSE);
    add_shared(context, options, syntax->groups & ~OPTIONS_LIMITS);
    if (own)
        g_option_context_add_main_entries(context, own, NULL);
    add_shared(context, options, syntax->groups & OPTIONS_LIMITS);
    add_entry(context, (GOptionEntry)FLAG_OPTION("help", 'h', &help, "Show this help"));
    add_entry(context, (GOptionEntry){.long_name = G_OPTION_REMAINING,
                                      .arg = OPTION_LIST,
                                      .arg_data = &options->arguments});

    g_auto(GStrv) rest = g_strdupv(argv);
    g_autoptr(GError) failure = NULL;
    if (!g_option_context_parse_strv(context, &rest, &failure))
        return usage_error(error, "%c%s", g_ascii_tolower(failure->message[0]),
                           failure->message + 1);
    if (help) {
        if (!print_help(context, syntax, error))
            return false;
        exit(EXIT_SUCCESS);
    }
    options->n_arguments = options->arguments ? g_strv_length(options->arguments) : 0;
    return check_options(options, syntax, error);
}
