/* What a bad rule file is told, and where. */
#include "rules/language/ruleset.h"
#include "tests/support/main.h"

#define EX "prefixes: {ex: 'http://example.org/'}\n"
#define RULE(body, head) EX "rules:\n- if: " body "\n  then: " head "\n"
#define HELPED(body, head) "helpers: [ex:h]\n" RULE(body, head)
#define EIGHT(text) text text text text text text text text

static const struct {
    const char *yaml, *place, *message;
} bad_files[] = {
    {"~", "1:1", "a rule set must be a map of `key: value`, but YAML reads nothing"},
    {"name: a\nrule: []", "2:1", "unknown key `rule` in a rule set; expected one of name,"},
    {"name: é€\nnom: b", "2:1", "unknown key `nom`"},
    {"name: a\r\n\r\nnom: b\r\n", "3:1", "unknown key `nom`"},
    {"name: a\nname: b", "2:1", "the key `name` is given twice"},
    {"name: a\n---\nname: b", "2:1", "one YAML document"},
    {"name: [a]", "1:7", "`name` must be a text, but YAML reads a list"},
    {"name: \"a\\0\"", "1:7", "NUL"},
    {"name: a\x01", "1:8", "bad YAML: control characters"},
    {"\uFEFF\uFEFFname: a\nnom: b", "2:1", "unknown key `nom`"},
    {"name: 'a\nrules: []\n", "3:1", "a quoted scalar that starts on line 1"},
    {"name: a\nrules\n\naxioms: b", "4:1", "':' while scanning a simple key that starts on line 2"},
    {"include: [rhodf\nname: a", "2:5", "a flow sequence that starts on line 1"},
    {"name: !draft notes", "1:7", "a leading `!` for a tag"},
    {"include: !!str null", "1:16", "no rule file `null`"},
    {"name: *a", "1:7", "no anchor `&a`"},
    {"name: " EIGHT("[[[[["), "1:38", "nested more than 32 deep"},
    {"rules:\n\t- if: a", "2:1", "indent with spaces"},
    {"```yaml\nname: a\n```", "1:1", "Markdown's lines of backticks"},
    {"name:\u00A0a\nrules: []", "2:6", "no-break space"},
    {"rules: {if: a}", "1:8", "`rules` must be a list"},
    {"rules:\n- if: ?x a ?y", "2:3", "this rule needs a `then`"},
    {"rules:\n- then: ?x a ?y", "2:3", "this rule needs an `if`"},
    {"rules:\n- if: ?x a ?y\n  than: ?y a ?x", "3:3", "unknown key `than` in a rule"},
    {"rules:\n- {name: r, if: '?x a ?y', then: false}\n- name: r", "3:9", "is named `r`"},
    {"include: [rhodf, rdf]", "1:18", "no rule file `rdf`, and the shipped sets are rhodf, rdfs,"},
    {"prefixes: {ex: example}", "1:16", "must be an absolute IRI"},
    {"prefixes: {'ex:': 'http://a/'}", "1:12", "with no colon"},
    {"helpers: [ex:h]", "1:11", "a name with a declared prefix"},
    {"axioms: rdf:a rdf:b ?c", "1:21", "?c is a variable"},

    /* What YAML does to SPARQL that is not quoted. */
    {RULE("?x ex:p \"a: b\"", "false"), "3:17", "YAML takes `: ` for the end of a key"},
    {RULE("?x ex:p \"a #b\"", "false"), "3:15", "YAML takes ` #` for the start of a comment"},
    {RULE("? x a ?y", "false"), "3:7", "YAML can take a `?` for the start of a key"},
    {RULE("[] a ?y", "false"), "3:10", "put the text in quotes"},
    {RULE("{ ?x a ?y }", "false"), "3:7", "YAML reads a map of `key: value` here; put the text"},
    {"rules: [{if: ?x a ?y, then: false}]", "1:14", "YAML can take a `?`"},
    {"rules: [{if: 'x', ?y a ?z}]", "1:20", "if it is part of a text, put the text in quotes"},
    {RULE(">\n    ?x a ?y . # é\n    ?y a ?z", "false"), "4:15", "would hide those below it"},

    /* Errors in the SPARQL, in each style of text. */
    {RULE("?x a no:C", "false"), "3:12", "'no:'; declare it under `prefixes`\n"},
    {RULE("?x a ?y .\n     ?é a no:C", "false"), "4:11", "no:"},
    {RULE("|  # note\n    ?x a ?y .\n\n      ?y a no:C", "false"), "6:12", "no:"},
    {RULE(">-\n    ?x a ?y .\n    ?y a no:C", "false"), "5:10", "no:"},
    {RULE("'?x ex:p ''a'', no:C'", "false"), "3:23", "no:"},
    {RULE("\"?x ex:p \\\"\\u00e9\\\",\\tno:C\"", "false"), "3:29", "no:"},
    {RULE("&body '?x a no:C'", "false"), "3:19", "no:"},
    {RULE("!!str &body # note\n    |\n    ?x a no:C", "false"), "5:10", "no:"},
    {RULE("?x a", "false"), "3:11", "expected"},
    {RULE("?x a ?y", "?x a ?y ?z"), "4:17", "expected"},

    {RULE("?x a ?yy", "?yy ex:p \"?y\", ?y"), "4:24", "?y is not bound by `if`"},
    {RULE("'{ ?x a ?y } UNION { ?x a ?z }'", "?x a ?z"), "4:14", "not bound by every branch"},
    {RULE("?x a ?y", "?x ex:p _:b\n  new: {c: [x]}"), "5:9", "`then` has no blank node _:c"},
    {RULE("?x a ?y", "?x ex:p _:b\n  new: {b: [z]}"), "5:13", "?z is not bound"},
    {RULE("?x a ?y", "?x ex:p _:b\n  new: [b]"), "5:8", "`new`"},
    {RULE("?x a ?y", "false\n  new: {b: []}"), "5:9", "`then` has no blank node _:b"},
    {RULE("?x a ?y MINUS { ?y a ?z }", "?x a ?z"), "4:14", "not bound by every branch"},
    {RULE("?x a ?y", "''"), "4:9", "`then` needs a triple"},
    {RULE("FILTER(true)", "false"), "3:7", "`if` needs a pattern"},
    {RULE("?x a ?y FILTER(?z > 1)", "false"), "3:22", "FILTER tests ?z"},
    {RULE("?x a ?y graph ?g { ?y a ?z }", "false"), "3:15", "cannot use GRAPH"},
    {RULE("?x a ?y BIND(?w + 1 AS ?z)", "false"), "3:20", "an expression reads ?w"},
    {RULE("?x a ?y BIND(UUID() AS ?z)", "false"), "3:20", "changes from call to call"},
    {RULE("?x a ?y { SELECT ?y { ?y a ?z } LIMIT 1 }", "false"), "3:39", "cannot use LIMIT"},
    {RULE("?x a ?y MINUS { ?y a ?z FILTER(ex:f(?z)) }", "false"), "3:38", "example.org/f"},
    {RULE("?x a ?y " EIGHT(EIGHT("MINUS { ?x a 1 } ")), "false"), "3:7", "at most 56 BINDs"},
    {RULE("?x a ?y FILTER(RAND() < ?y)", "false"), "3:22", "changes from call to call"},
    {RULE("?x a ?y FILTER(NOW() < ?y)", "false"), "3:22", "changes from call to call"},
    {RULE("?x a ?y FILTER(ex:f(?y))", "false"), "3:22", "http://example.org/f"},
    {RULE(EIGHT("?x a|ex:p|ex:q ?y . "), "false"), "3:7", "more than 256 branches"},
    {RULE(EIGHT("?x a 1, 2, 3, 4, 5 . "), "false"), "3:7", "at most 32 patterns"},
    {RULE(EIGHT(EIGHT("?x a [] . ")), "false"), "3:7", "at most 64 variables"},

    {HELPED("?x a ex:h", "false"), "4:12", "the helper ex:h can stand only as a predicate"},
    {HELPED("?x ex:h+ ?y", "false"), "4:10", "cannot be repeated in a path"},
    {HELPED("?x ex:h (?y)", "false"), "4:10", "or a list of two"},
    {HELPED("?x ex:h (?y ?z)", "?x ex:h ?y"), "5:12", "in one place, but not in all"},
};

START_TEST(a_bad_file_is_told_where_and_why)
{
    g_autoptr(GError) error = NULL;
    const char *yaml = bad_files[_i].yaml;
    ck_assert_ptr_null(ruleset_parse(&(Source){"r.yaml", yaml, strlen(yaml)}, &error));
    g_autofree char *place = g_strdup_printf("r.yaml:%s: ", bad_files[_i].place);
    ck_assert_msg(g_str_has_prefix(error->message, place) &&
                      strstr(error->message, bad_files[_i].message),
                  "expected %s%s, not %s", place, bad_files[_i].message, error->message);
}
END_TEST

START_TEST(an_error_shows_the_line_of_the_file)
{
    g_autoptr(GError) error = NULL;
    const char *yaml = RULE("?x a ?y", "?x a ?z  # typo");
    ck_assert_ptr_null(ruleset_parse(&(Source){"r.yaml", yaml, strlen(yaml)}, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_INPUT);
    ck_assert_str_eq(error->message, "r.yaml:4:14: ?z is not bound by `if`\n"
                                     "    then: ?x a ?z  # typo\n"
                                     "               ^");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_bad_file_is_told_where_and_why, 0, G_N_ELEMENTS(bad_files));
    tcase_add_test(tests, an_error_shows_the_line_of_the_file);
}
