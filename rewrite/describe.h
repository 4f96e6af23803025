/* A rewritten query and its definitions, for people to read. Each definition is shown once, by
 * name, so the text is linear in the definitions. */
#pragma once

#include "rewrite/calls.h"
#include "rewrite/virtual_closure.h"

/* Its strings live in the arena. */
typedef struct {
    const char *name;
    const char *path; /* NULL if it runs on demand. */
    /* These are for one that runs on demand. */
    const Clause *obstacle; /* A rule that no path expresses. */
    bool has_run;
} DefinitionText;

typedef struct {
    const char *query;
    size_t n_definitions;
    const DefinitionText *definitions; /* Each comes after the first that calls it. */
} RewritingText;

/* Describes the rewriting of `query` for one graph. Its `query` is NULL if the budget fails. */
RewritingText rewriting_describe(const Query *query, VirtualClosure *closure,
                                 const DemandCalls *calls, Arena *arena, Budget *budget);
