/* Binding a prepared query against parsing its text with the same prefixes. */
#include "engine/syntax/prepared.h"
#include "engine/syntax/print.h"
#include "tests/support/main.h"

static const struct {
    Dialect dialect;
    const char *query;
} QUERIES[] = {
    {DIALECT_SPARQL, "ASK { ?s <p> 1 }"},
    {DIALECT_SPARQL, "ASK { :s a:p\\.q :o ; rdf:type ?c ; ^:p/(:q|!(a:r|^:r))* 'x\\n\\\"'^^a:t }"},
    {DIALECT_SPARQL, "ASK { ?s ?p 'a'^^x:string, '1'^^x:integer, 'b'^^xsd:string }"},
    {DIALECT_SPARQL,
     "SELECT (SUM(:f(?x)) AS ?n) FROM :g FROM NAMED a:g { GRAPH :g { ?x :p ?y } "
     "OPTIONAL { ?x :q ?z FILTER(x:integer(?z) IN (:a)) } BIND(:b AS ?b) FILTER NOT "
     "EXISTS { ?x :r :c } } GROUP BY (?y = :k) HAVING(MIN(?x) != :h) "
     "ORDER BY (MAX(?x) = :o) VALUES (?v ?w) { (:v UNDEF) ('1'^^:t a:w) }"},
    {DIALECT_SPARQL, "ASK { SERVICE :e { ?s :p 'a:b'^^x:string SERVICE a:e { ?s a:p :o } } }"},
    {DIALECT_SPARQL, "CONSTRUCT { :s a:p 'o'^^:t } { ?s :p ?o }"},
    {DIALECT_SPARQL, "PREFIX a: <urn:own:> DESCRIBE :s a:s"},
    {DIALECT_NSPARQL, "ASK { ?s (next::[next:::p/self::!a:c]/edge::'1'^^:t)+ ?o }"},
    {DIALECT_RPL, "ASK { ?s [PATH (a:/x.*/ _[EDGES :p])+ :q] ?o }"},
    {DIALECT_PSPARQL,
     "CONSTRAINT c ]ALL ?x]: { ?x :w ?w FILTER(SUM(x:integer(?w)) < '9'^^x:int) } "
     "SELECT * { ?a (:p . a:q)+%c% ?b . ?b (?v . :r%[EDGE ?e]: { ?e :k :l }%)+ ?c }"},
    {DIALECT_PSPARQL, "SELECT * FROM CONSTRUCT { ?s :p a:o } FROM :g { ?s :q+ ?o } "
                      "{ DEFINED BY ??p ?s :p+ ?o ?s ??p ?o }"},
};

static Prefixes *prefixes_under(const char *root)
{
    Prefixes *prefixes = prefixes_new();
    g_autofree char *other = g_strconcat(root, "a(1)?", NULL);
    prefixes_set(prefixes, "", root);
    prefixes_set(prefixes, "a", other);
    prefixes_set(prefixes, "x", "http://www.w3.org/2001/XMLSchema#");
    return prefixes;
}

static Source source_of(const char *text)
{
    return (Source){"q", text, strlen(text)};
}

START_TEST(binding_equals_parsing)
{
    static const char *const ROOTS[] = {"http://example.org/", "urn:second:"};
    Source source = source_of(QUERIES[_i].query);
    Dialect dialect = QUERIES[_i].dialect;
    g_autoptr(GError) error = NULL;
    g_autoptr(PreparedQuery) prepared = prepared_query_new(&source, dialect, NULL, &error);
    ck_assert_msg(prepared, "%s", error->message);
    for (size_t i = 0; i < G_N_ELEMENTS(ROOTS); i++) {
        g_autoptr(Prefixes) prefixes = prefixes_under(ROOTS[i]);
        ParseOptions options = {.dialect = dialect, .prefixes = prefixes};
        g_autoptr(Query) parsed = parse_query(&source, &options, NULL);
        g_autoptr(Query) bound = prepared_query_bind(prepared, prefixes, NULL);
        g_autofree char *expected = print_query(parsed, dialect, NULL);
        g_autofree char *found = print_query(bound, dialect, NULL);
        ck_assert_str_eq(found, expected);
        /* A second parse would have made its own copy of the text. */
        ck_assert_ptr_eq(bound->source.text, prepared_query_unbound(prepared)->source.text);
    }
}
END_TEST

static const struct {
    const char *query, *place, *advice;
} UNKNOWN[] = {
    {"ASK { :s :p ?o .\n ?o foaf:name ?n }", "q:2:5: unknown prefix 'foaf:'", "declare it"},
    {"ASK { ?s next:::p ?o }", "q:1:10: unknown prefix 'next:'", "nsparql"},
};

START_TEST(an_unknown_prefix_fails_at_binding)
{
    Source source = source_of(UNKNOWN[_i].query);
    g_autoptr(PreparedQuery) prepared = prepared_query_new(&source, DIALECT_SPARQL, NULL, NULL);
    g_autoptr(Prefixes) prefixes = prefixes_under("urn:root:");
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(prepared_query_bind(prepared, prefixes, &error));
    ck_assert_msg(strstr(error->message, UNKNOWN[_i].place) &&
                      strstr(error->message, UNKNOWN[_i].advice),
                  "%s", error->message);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, binding_equals_parsing, 0, G_N_ELEMENTS(QUERIES));
    tcase_add_loop_test(tests, an_unknown_prefix_fails_at_binding, 0, G_N_ELEMENTS(UNKNOWN));
}
