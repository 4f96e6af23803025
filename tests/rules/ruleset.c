/* Reading rule sets: the shipped ones, includes, fingerprints and renaming. */
#include "rules/language/ruleset.h"
#include "engine/rdf/vocab.h"
#include "tests/support/main.h"

#include <glib/gstdio.h>

static RuleSet *parse(const char *yaml)
{
    g_autoptr(GError) error = NULL;
    RuleSet *set = ruleset_parse(&(Source){"r.yaml", yaml, strlen(yaml)}, &error);
    ASSERT_NO_ERROR(error);
    return set;
}

static bool same_fingerprint(const RuleSet *set, const char *yaml)
{
    g_autoptr(RuleSet) other = parse(yaml);
    g_autofree char *a = ruleset_fingerprint(set);
    g_autofree char *b = ruleset_fingerprint(other);
    return g_str_equal(a, b);
}

START_TEST(each_shipped_set_is_its_file)
{
    size_t count = 0;
    for (const char *name; (name = ruleset_shipped_name(count)); count++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(RuleSet) set = ruleset_load(name, &error);
        ASSERT_NO_ERROR(error);
        ck_assert_str_eq(set->name, name);
        ck_assert_str_ne(set->description, "");

        g_autofree char *relative = g_strdup_printf("rules/sets/%s.yaml", name);
        g_autofree char *path = source_path(relative);
        g_autofree char *text = NULL;
        ck_assert(g_file_get_contents(path, &text, NULL, NULL));
        ck_assert(g_str_equal(text, ruleset_shipped_text(name)));
    }
    ck_assert_uint_eq(count, 6);
    g_autoptr(RuleSet) none = ruleset_load("none", NULL);
    ck_assert(ruleset_is_empty(none));
}
END_TEST

START_TEST(a_rule_gives_a_clause_for_each_branch_and_head)
{
    g_autoptr(RuleSet) set = parse("rules:\n"
                                   "- if: ?x rdf:a|rdf:b ?y FILTER(?x != ?y && ?y > 1)\n"
                                   "  then: ?x rdf:c ?y ; rdf:d ?y, 1\n");
    ck_assert_uint_eq(set->clauses->len, 6);
    ck_assert_uint_eq(ruleset_count_rules(set), 1);
    ck_assert_uint_eq(ruleset_clause(set, 5)->n_filters, 2);
    ck_assert_str_eq(ruleset_clause(set, 5)->rule, "r.yaml:2");
}
END_TEST

START_TEST(a_fingerprint_follows_the_meaning)
{
    g_autoptr(RuleSet) set =
        parse("rules:\n"
              "- {if: '?x rdf:p ?y . ?y rdf:q+ ?z FILTER(?z > 1)', then: '?x a ?z'}\n"
              "- {if: '?x a ?x', then: false}");
    static const struct {
        const char *body, *head;
        bool same;
    } others[] = {
        {"FILTER(?c > 1) ?b rdf:q+ ?c . ?a rdf:p ?b", "?a rdf:type ?c", true},
        {"?x rdf:p ?y . ?y rdf:q+ ?z FILTER(?z > 1)", "?z a ?x"},
        {"?x rdf:p ?y . ?y rdf:q* ?z FILTER(?z > 1)", "?x a ?z"},
        {"?x rdf:p ?y . ?y (^rdf:q)+ ?z FILTER(?z > 1)", "?x a ?z"},
        {"?x rdf:p ?y . ?y rdf:q+ ?z FILTER(?y > 1)", "?x a ?z"},
        {"?x rdf:p ?y . ?y rdf:q+ ?z FILTER(?z < 1)", "?x a ?z"},
    };
    for (size_t i = 0; i < G_N_ELEMENTS(others); i++) {
        g_autofree char *yaml = g_strdup_printf("name: other\nrules:\n"
                                                "- {name: n, if: '?c a ?c', then: 'false'}\n"
                                                "- {if: '%s', then: '%s'}",
                                                others[i].body, others[i].head);
        ck_assert_msg(same_fingerprint(set, yaml) == others[i].same, "%s", yaml);
    }
    g_autoptr(RuleSet) rhodf = ruleset_load("rhodf", NULL);
    ck_assert(same_fingerprint(rhodf, "\xEF\xBB\xBFinclude: rhodf\r\nrules:\r\n"));
    ck_assert(!same_fingerprint(rhodf, "include: rhodf\naxioms: rdf:a a rdf:b"));
}
END_TEST

static const char *const SPELLINGS[] = {
    "%YAML 1.2\n---\nrules: [{if: '?x a ?y . ?y a ?x', then: false}]\n...\n",
    "---\n---\nrules: [{if: '?x a ?y . ?y a ?x', then: false}]\n---\n# The end.\n",
    "rules: !!seq [!!map {if: !!str '?x a ?y . ?y a ?x', then: !!bool false}]\naxioms: !!null",
    "name: !!timestamp 2020-01-01\nrules: !own [!!omap {if: '?x a ?y . ?y a ?x', then: false}]",
    "rules:\n- if: &a |\n    ?x a ?y . # note\n    ?y a ?x\n  then: false\n- {if: *a, then: false}",
};

START_TEST(yaml_has_many_spellings)
{
    g_autoptr(RuleSet) set = parse("rules: [{if: '?x a ?y . ?y a ?x', then: false}]");
    ck_assert(same_fingerprint(set, SPELLINGS[_i]));
}
END_TEST

START_TEST(renaming_reaches_every_place_at_once)
{
    g_autoptr(RuleSet) set = parse("axioms: rdf:a rdf:b rdf:c\nrules:\n"
                                   "- if: ?x rdf:a ?y ; (rdf:b/!rdf:a)* ?z FILTER(?y != rdf:a)\n"
                                   "  then: ?x rdf:b rdf:a, ?z");
    ruleset_rename(set, (const char *[]){RDF("a"), RDF("b")}, (const char *[]){RDF("b"), RDF("a")},
                   2);
    ck_assert(same_fingerprint(set, "axioms: rdf:b rdf:a rdf:c\nrules:\n"
                                    "- if: ?x rdf:b ?y ; (rdf:a/!rdf:b)* ?z FILTER(?y != rdf:b)\n"
                                    "  then: ?x rdf:a rdf:b, ?z"));
}
END_TEST

/* Writes a.yaml, b.yaml and c.yaml to a new folder, and loads the first. */
static RuleSet *load_files(const char *const texts[3], GError **error)
{
    g_autofree char *folder = g_dir_make_tmp(NULL, NULL);
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    for (int i = 0; i < 3; i++) {
        g_ptr_array_add(paths, g_strdup_printf("%s/%c.yaml", folder, 'a' + i));
        ck_assert(g_file_set_contents(paths->pdata[i], texts[i], -1, NULL));
    }
    RuleSet *set = ruleset_load(paths->pdata[0], error);
    for (int i = 0; i < 3; i++)
        g_remove(paths->pdata[i]);
    g_rmdir(folder);
    return set;
}

START_TEST(includes_are_found_beside_the_file_and_read_once)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(RuleSet) set = load_files(
        (const char *[]){"name: top\ninclude: [b.yaml, ./c.yaml, rhodf]\naxioms: _:x a ex:A",
                         "name: b\ninclude: [c.yaml, rhodf]",
                         "prefixes: {ex: '<http://example.org/>'}\naxioms: _:x a ex:C"},
        &error);
    ASSERT_NO_ERROR(error);
    ck_assert_str_eq(set->name, "top");
    ck_assert_uint_eq(set->clauses->len, 6);
    ck_assert_uint_eq(set->axioms->len, 2);
    ck_assert_str_eq(ruleset_axiom(set, 1)->o.term, "<http://example.org/A>");
    ck_assert_str_ne(ruleset_axiom(set, 0)->s.term, ruleset_axiom(set, 1)->s.term);
}
END_TEST

START_TEST(a_cycle_of_includes_is_spelled_out)
{
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(load_files(
        (const char *[]){"include: b.yaml", "include: c.yaml", "\ninclude: [rdfs, b.yaml]"},
        &error));
    ck_assert_msg(g_pattern_match_simple("*/c.yaml:2:17: the includes form a cycle: */b.yaml "
                                         "includes */c.yaml includes */b.yaml\n*",
                                         error->message),
                  "%s", error->message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, each_shipped_set_is_its_file);
    tcase_add_test(tests, a_rule_gives_a_clause_for_each_branch_and_head);
    tcase_add_test(tests, a_fingerprint_follows_the_meaning);
    tcase_add_loop_test(tests, yaml_has_many_spellings, 0, G_N_ELEMENTS(SPELLINGS));
    tcase_add_test(tests, renaming_reaches_every_place_at_once);
    tcase_add_test(tests, includes_are_found_beside_the_file_and_read_once);
    tcase_add_test(tests, a_cycle_of_includes_is_spelled_out);
}
