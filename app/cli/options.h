/* The options that commands share, in groups, and the reading of a command line. */
#pragma once

#include <rhopath/rhopath.h>

typedef enum {
    OPTIONS_DATA = 1 << 0,
    OPTIONS_SCHEMA = 1 << 1,
    OPTIONS_INPUT = OPTIONS_DATA | OPTIONS_SCHEMA,
    OPTIONS_RULES = 1 << 2,
    OPTIONS_STRATEGY = 1 << 3,
    OPTIONS_REASONING = OPTIONS_RULES | OPTIONS_STRATEGY,
    OPTIONS_DIALECT = 1 << 4,
    OPTIONS_TEXT = 1 << 5,
    OPTIONS_QUERY = OPTIONS_DIALECT | OPTIONS_TEXT,
    OPTIONS_LIMITS = 1 << 6,
    OPTIONS_ENDPOINT = 1 << 7,
} OptionGroup;

/* What a command accepts, and what its --help says. */
typedef struct {
    const char *name;
    const char *arguments; /* As in the usage line; "" where it takes none. */
    const char *summary;
    const char *example;
    unsigned groups; /* OptionGroup bits. */
} CommandSyntax;

/* As the user wrote them; NULL where not given. */
typedef struct {
    char **data, **named, **schema;
    char *endpoint;
    char **endpoint_options; /* Each NAME=VALUE. */
    char *base;
    gboolean union_default_graph, skip_bad_lines;
    char *rules, *strategy;
    char **without, **terms;
    gboolean swrl;
    char *dialect, *text;
    char *timeout, *max_memory;
    gboolean quiet, stats;
    char **arguments;
    size_t n_arguments;
} Options;

/* An option's value is taken as bytes, since G_OPTION_ARG_STRING would depend on the locale. */
#define OPTION_TEXT G_OPTION_ARG_FILENAME
#define OPTION_LIST G_OPTION_ARG_FILENAME_ARRAY
#define OPTION_FLAG G_OPTION_ARG_NONE

/* Initialisers of a GOptionEntry. `letter` is 0 for an option with no short form. */
#define FLAG_OPTION(name, letter, target, help)                                                    \
    {                                                                                              \
        .long_name = (name), .short_name = (letter), .arg = OPTION_FLAG, .arg_data = (target),     \
        .description = (help)                                                                      \
    }
#define TEXT_OPTION(name, letter, target, help, value)                                             \
    {                                                                                              \
        .long_name = (name), .short_name = (letter), .arg = OPTION_TEXT, .arg_data = (target),     \
        .description = (help), .arg_description = (value)                                          \
    }

/* Reads `argv`, which starts with the command's name. For --help it prints the help and exits. */
bool options_parse(Options *options, const CommandSyntax *syntax, const GOptionEntry *own,
                   char **argv, GError **error);
