/* One run of the command: its options, and the steps that most commands take.
 *
 * What these steps make stays in the App and is never freed: process exit reclaims a large
 * dataset faster than freeing it would. */
#pragma once

#include "app/cli/console.h"
#include "app/cli/options.h"
#include "app/common/usage.h"

#include <rhopath/remote.h>

typedef enum {
    STATUS_DONE = 0,
    STATUS_BAD_INPUT = 1,
    STATUS_USAGE = 2,
    STATUS_LIMIT = 3,
    STATUS_REMOTE = 4,
    STATUS_DIFFERENCE = 5,
    STATUS_CONTRADICTION = 6,
} Status;

typedef struct App App;

typedef struct {
    CommandSyntax syntax;
    bool (*run)(App *app, GError **error);
} Command;

struct App {
    const Command *command;
    char **argv; /* From the command's name on. */
    Options options;
    Console console;
    Status status; /* For a run that ends without an error. */
    RhoStrategy strategy;
    RhoTask *task;
    RhoRules *rules;
    RhoData *data;
    RhoEndpoint *endpoint; /* Or NULL. */
    RhoReasoner *reasoner;
};

/* Each is in a file of its own, and listed in main.c. */
extern const Command query_command, rewrite_command, closure_command, compare_command, why_command,
    check_command, contains_command, rules_command, load_command, serve_command, update_command;

/* Reads the command line, with the command's `own` options or NULL, and starts the task. */
bool app_start(App *app, const GOptionEntry *own, GError **error);

/* Parses the query in a file, by --dialect and --base. */
RhoQuery *app_read_query_file(App *app, const char *path, GError **error);

/* Parses the one query that the command line gives, as a file or with -e. */
RhoQuery *app_read_query(App *app, GError **error);

/* Loads the rules and then the data. */
bool app_load(App *app, GError **error);

/* app_load(), and then makes the reasoner. */
bool app_open_reasoner(App *app, GError **error);
