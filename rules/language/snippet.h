/* SPARQL inside a YAML text, with errors that point into the YAML file. */
#pragma once

#include "engine/syntax/parse.h"
#include "rules/language/yaml_tree.h"

typedef Query *(*SnippetParser)(const Source *source, const ParseOptions *options, GError **error);

/* Runs parse_pattern() or parse_template() on the node. `what` names it in messages. */
Query *snippet_parse(const YamlNode *node, const char *what, SnippetParser parser,
                     const ParseOptions *options, GError **error);

/* Sets an error at the first of `tokens`, which are separated by spaces, that the text has outside
 * strings, IRIs and comments; or else at its start. Returns false. */
bool snippet_fail(const YamlNode *node, const char *tokens, GError **error, const char *format, ...)
    G_GNUC_PRINTF(4, 5);

/* Sets `error` to `inner`, an error about a query from snippet_parse(), at its place in the file.
 */
void snippet_relocate(const YamlNode *node, const GError *inner, GError **error);
