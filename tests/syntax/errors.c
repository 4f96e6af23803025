/* Bad queries, and queries past the limits. */
#include "engine/syntax/print.h"
#include "tests/support/main.h"

static Query *parse(const char *text, size_t length, Dialect dialect, GError **error)
{
    g_autoptr(Prefixes) prefixes = prefixes_new();
    prefixes_set(prefixes, "", "http://example.org/");
    prefixes_set(prefixes, "schema", "https://schema.org/");
    return parse_query(&(Source){"q", text, length}, &(ParseOptions){dialect, NULL, prefixes},
                       error);
}

static const struct {
    Dialect dialect;
    const char *query;
    const char *message; /* A part of it. */
} MISTAKES[] = {
    {DIALECT_SPARQL, "", "q:1:1: expected SELECT, ASK, CONSTRUCT or DESCRIBE, found the end"},
    {DIALECT_SPARQL, "ASK {\n  ?s :p }",
     "q:2:9: expected a variable, an IRI, a literal or a blank"},
    {DIALECT_SPARQL, "ASK { ?s :p ?o ?s :q ?o }",
     "1:16: expected '.', ';' or ',' after the object"},
    {DIALECT_SPARQL, "ASK { ?s :p 'open }", "1:13: this string has no closing quote"},
    {DIALECT_SPARQL, "ASK { ?s :p 'a\\d' }", "1:15: this is no valid escape"},
    {DIALECT_SPARQL, "ASK { ?s :p <a b> }",
     "1:13: expected a variable, an IRI, a literal or a "
     "blank node, found an IRI that is not closed"},
    {DIALECT_SPARQL, "ASK { ?s :p <a\\u0020b> }", "1:13: an escape in this IRI"},
    {DIALECT_SPARQL, "ASK {\u00a0}", "1:6: this is a no-break space"},
    {DIALECT_SPARQL, "ASK { ?s shcema:name ?o }",
     "unknown prefix 'shcema:'; did you mean 'schema:'?"},
    {DIALECT_SPARQL, "ASK { ?s a http://example.org/C }", "write an IRI between < and >"},
    {DIALECT_SPARQL, "ASK { ?s RDFS:label ?o }", "did you mean 'rdfs:'?"},
    {DIALECT_SPARQL, "ASK { ?s foaf:name ?o }", "declare it with PREFIX foaf: <...>"},
    {DIALECT_SPARQL, "ASK { FILTER(STRLEN(1, 2)) }", "1:14: STRLEN takes 1 argument, not 2"},
    {DIALECT_SPARQL, "ASK { FILTER(COUNT(*)) }", "1:14: COUNT may stand only in SELECT"},
    {DIALECT_SPARQL, "SELECT (SUM(MAX(?x)) AS ?y) {}", "1:13: MAX may stand only"},
    {DIALECT_SPARQL, "ASK { ?s :p ?o BIND(1 AS ?o) }", "1:26: BIND needs a new variable"},
    {DIALECT_SPARQL, "SELECT (1 AS ?o) { ?s :p ?o }", "1:14: AS needs a new variable"},
    {DIALECT_SPARQL, "SELECT ?o { ?s :p ?o } GROUP BY ?s", "1:8: ?o has no one value in a group"},
    {DIALECT_SPARQL, "ASK { _:a :p 1 { _:a :q 2 } }", "1:18: _:a is used in an earlier"},
    {DIALECT_SPARQL, "ASK { VALUES (?a ?b) { (1) } }", "1:24: expected 2 values in this row"},
    {DIALECT_SPARQL, "PREFIX a: <a:> INSERT DATA {}", "1:16: INSERT starts a SPARQL Update"},
    {DIALECT_SPARQL, "ASK { ?a (:from- . :to)+ ?b }", "This reads as psparql"},
    {DIALECT_SPARQL, "ASK { ?a ??p ?b }", "This reads as psparql"},
    {DIALECT_SPARQL, "ASK { ?a next:::p ?b }", "This reads as nsparql"},
    {DIALECT_SPARQL, "ASK { ?a [EDGES :p*] ?b }", "This reads as rpl"},
    {DIALECT_PSPARQL, "ASK { ?a :p/:q ?b }", "This reads as sparql"},
    {DIALECT_PSPARQL, "ASK { ?a :p%c% ?b }", "1:13: unknown constraint 'c'"},
    {DIALECT_PSPARQL, "ASK { ?a :p%]ANY ?x]: {}% ?b }", "1:14: expected ALL, EXISTS or EDGE"},
    {DIALECT_PSPARQL, "ASK { ?a :p%]ALL ?x]: { ?x :w ?w FILTER(SUM(?w) < ?w) }% ?b }",
     "1:51: a total belongs to the whole path"},
    {DIALECT_PSPARQL, "ASK { ?a :p%]ALL ?x]: { ?x :w ?w BIND(SUM(?w) AS ?s) }% ?b }",
     "1:39: a total may stand only in a FILTER"},
    {DIALECT_PSPARQL, "ASK { ?a :p%]EXISTS ?x]: { FILTER(COUNT(*) < 2) }% ?b }",
     "needs ALL or EDGE"},
    {DIALECT_NSPARQL, "ASK { ?a next::p ?b }", "1:16: expected a term or '[' after '::'"},
    {DIALECT_RPL, "ASK { ?a [PATH >:p >:q] ?b }", "1:20: expected a node here"},
    {DIALECT_RPL, "ASK { ?a [EDGES ^:p] ?b }", "1:17: '^' marks a node only in a PATH"},
    {DIALECT_RPL, "ASK { ?a [PATH :p _* :q] ?b }", "1:20: what repeats from a node"},
    {DIALECT_RPL, "ASK { ?a [PATH :p | :p _] ?b }", "1:21: the alternatives in a PATH"},
    {DIALECT_RPL, "ASK { ?a [EDGES /a(/] ?b }", "q:1:17: "},
    {DIALECT_RPL, "ASK { ?a [EDGES /a] ?b }", "1:17: this regular expression has no closing"},
};

START_TEST(names_the_place_and_the_cause)
{
    g_autoptr(GError) error = NULL;
    const char *text = MISTAKES[_i].query;
    ck_assert_ptr_null(parse(text, strlen(text), MISTAKES[_i].dialect, &error));
    ck_assert_msg(strstr(error->message, MISTAKES[_i].message), "%s", error->message);
    ck_assert(!strstr(error->message, "This reads as") ==
              !strstr(MISTAKES[_i].message, "This reads as"));
}
END_TEST

/* `start`, `open` many times, `middle`, `close` as many times, and `end`. In `open`, @ stands for
 * the number of the copy and ~ for the one before. */
typedef struct {
    Dialect dialect;
    size_t allowed; /* A number of copies that must work. */
    const char *start, *open, *middle, *close, *end;
} Growing;

static const Growing GROWING[] = {
    {DIALECT_SPARQL, 1900, "ASK ", "{", "", "}", ""},
    {DIALECT_SPARQL, 1900, "ASK { FILTER", "(", "1", ")", "}"},
    {DIALECT_SPARQL, 1900, "ASK { FILTER(1", "+1", "", "", ")}"},
    {DIALECT_SPARQL, 900, "ASK { FILTER(", "(", "1", "*1)", ")}"},
    {DIALECT_SPARQL, 900, "ASK { FILTER(", "-(", "1", ")", ")}"},
    {DIALECT_SPARQL, 1900, "ASK { FILTER(", "STR(", "1", ")", ")}"},
    {DIALECT_SPARQL, 900, "ASK {", "FILTER EXISTS {", "", "}", "}"},
    {DIALECT_SPARQL, 1900, "ASK { ?s :p ", "[ :p ", "1", "]", "}"},
    {DIALECT_SPARQL, 1900, "ASK { ?s :p ", "(", "1", ")", "}"},
    {DIALECT_SPARQL, 900, "ASK { ?s ", "(", ":p", ")*", " ?o }"},
    {DIALECT_SPARQL, 1900, "ASK { ", "OPTIONAL { ?s :p ?o@ }", "", "", "}"},
    {DIALECT_SPARQL, 1900, "ASK { ", "MINUS {}", "", "", "}"},
    {DIALECT_SPARQL, 1900, "ASK { ", "BIND(1 AS ?v@)", "", "", "}"},
    {DIALECT_SPARQL, 1900, "SELECT ", "(1 AS ?v@)", "", "", "{}"},
    {DIALECT_SPARQL, 900, "ASK ", "{ SELECT * ", "{ ?s :p ?o }", "}", ""},
    {DIALECT_SPARQL, 20000, "SELECT * { ", "?s :p ?o@ . ", "", "", "}"},
    {DIALECT_SPARQL, 20000, "ASK { ?s :p", "/:p", "", "", " ?o }"},
    {DIALECT_PSPARQL, 2000, "ASK { ?s :p", ".:p-.a.:q*.?v.#.(:r).!:s.<t>", "", "", " ?o }"},
    {DIALECT_PSPARQL, 900, "ASK { ?s :p", "+", "", "", " ?o }"},
    {DIALECT_PSPARQL, 3, "ASK { CONSTRAINT c ]EXISTS ?x[: {} ?s :p", "+%c%", "", "", " ?o }"},
    {DIALECT_PSPARQL, 8, "ASK { CONSTRAINT c0 ]ALL ?x]: {} ",
     "CONSTRAINT c@ ]ALL ?x]: { ?x :p%c~%.:p%c~% ?y }", "", "", "}"},
    {DIALECT_PSPARQL, 16, "ASK ", "FROM CONSTRUCT {} ", "{}", "{}", ""},
    {DIALECT_NSPARQL, 900, "ASK { ?s ", "next::[", "next", "]", " ?o }"},
    {DIALECT_NSPARQL, 900, "ASK { ?s next::", "!", ":p", "", " ?o }"},
    {DIALECT_RPL, 300, "ASK { ?s [", "EDGES _[", "EDGES _", "]", "] ?o }"},
};

static GString *grow(const Growing *shape, size_t count)
{
    GString *text = g_string_new(shape->start);
    for (size_t i = 1; i <= count; i++)
        for (const char *c = shape->open; *c; c++)
            if (*c == '@' || *c == '~')
                g_string_append_printf(text, "%zu", *c == '@' ? i : i - 1);
            else
                g_string_append_c(text, *c);
    g_string_append(text, shape->middle);
    for (size_t i = 0; i < count; i++)
        g_string_append(text, shape->close);
    return g_string_append(text, shape->end);
}

START_TEST(has_a_limit_above_real_use)
{
    const Growing *shape = &GROWING[_i];
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) large = grow(shape, shape->allowed);
    g_autoptr(Query) query = parse(large->str, large->len, shape->dialect, &error);
    ASSERT_NO_ERROR(error);
    g_autofree char *text = print_query(query, shape->dialect, &error);
    ASSERT_NO_ERROR(error);

    g_autoptr(GString) huge = grow(shape, 300000);
    ck_assert_ptr_null(parse(huge->str, huge->len, shape->dialect, &error));
    ck_assert_msg(error->code == RHO_ERROR_LIMIT, "%s", error->message);
}
END_TEST

START_TEST(long_lists_have_no_limit_of_their_own)
{
    static const Growing LISTS[] = {
        {DIALECT_SPARQL, 200000, "ASK { VALUES (?a ?b) {", "(:n@ @)", "", "", "}}"},
        {DIALECT_SPARQL, 200000, "ASK { FILTER(?a IN (0", ",@", "", "", "))}"},
        {DIALECT_SPARQL, 200000, "ASK { FILTER(false", "||?a=@", "", "", ")}"},
        {DIALECT_PSPARQL, 200000, "ASK { ?s :p", ".:p", "", "", " ?o }"},
    };
    g_autoptr(GError) error = NULL;
    g_autoptr(GString) text = grow(&LISTS[_i], LISTS[_i].allowed);
    g_autoptr(Query) query = parse(text->str, text->len, LISTS[_i].dialect, &error);
    ASSERT_NO_ERROR(error);
    const Op *root = query->root;
    ck_assert_uint_ge(root->expr   ? root->expr->n_args
                      : root->path ? root->path->n_parts
                                   : root->n_rows,
                      LISTS[_i].allowed);
}
END_TEST

START_TEST(an_overlong_prefix_is_named_as_the_cause)
{
    static const struct {
        const char *before, *after;
    } USES[] = {
        {"PREFIX ", ": <http://a/> ASK {}"},
        {"ASK { ", ":s :p ?o }"},
        {"ASK { ?s ", ":p ?o }"},
        {"ASK { ?s :p ", ":o }"},
        {"ASK { ?s :p '1'^^", ":t }"},
        {"ASK { FILTER(", ":f(1)) }"},
        {"ASK FROM ", ":g {}"},
    };
    g_autofree char *longest = g_strnfill(256, 'p');
    for (size_t i = 0; i < G_N_ELEMENTS(USES); i++) {
        g_autoptr(GError) error = NULL;
        g_autofree char *fits = g_strconcat("PREFIX ", longest, ": <http://a/> ", USES[i].before,
                                            longest, USES[i].after, NULL);
        g_autoptr(Query) query = parse(fits, strlen(fits), (Dialect)_i, &error);
        ASSERT_NO_ERROR(error);

        g_autofree char *text = g_strconcat(USES[i].before, longest, "p", USES[i].after, NULL);
        g_autofree char *expected =
            g_strdup_printf("q:1:%zu: this prefix name is longer than the limit of 256 bytes",
                            strlen(USES[i].before) + 1);
        ck_assert_ptr_null(parse(text, strlen(text), (Dialect)_i, &error));
        ck_assert_int_eq(error->code, RHO_ERROR_INPUT);
        ck_assert_msg(g_str_has_prefix(error->message, expected), "%s", error->message);
    }
}
END_TEST

/* Every beginning of a query is either a query or an error with a place. */
START_TEST(a_query_may_end_anywhere)
{
    static const char *const QUERIES[] = {
        [DIALECT_SPARQL] =
            "BASE <http://a/> PREFIX a: <b> SELECT DISTINCT ?s (GROUP_CONCAT(?o; SEPARATOR='') AS "
            "?c) FROM a:\\~%41 { [ ^a:p/!(a|^:q)* (1.5e3 '''\\u00e9'''@en-GB _:b.c) ] :p ?o "
            "SERVICE SILENT ?e { :a :b 1 } FILTER NOT EXISTS { BIND(-?a -1 IN (:f()) AS ?z) } } "
            "GROUP BY ?s (1 AS ?k) HAVING(?o) ORDER BY DESC(?s) LIMIT 1 VALUES (?s) { (UNDEF) }",
        [DIALECT_PSPARQL] =
            "CONSTRAINT c SUM(?s, ?w) ]ALL ?x[: { ?x :w ?w FILTER(?s < AVG(?s, ?w)) } DEFINED BY "
            "??p "
            "?a (#-%c%.!:p|?v%[EDGE ?e]: {}%)+ :b ASK FROM CONSTRUCT WHERE {} { ?a ??p ?b }",
        [DIALECT_NSPARQL] = "ASK { ?a (next-1::[self::!isIRI/edge]|node:::p)* ?b }",
        [DIALECT_RPL] = "ASK { ?a [PATH ^_ <:/a\\/b/ (_[not(NODES :a+)] >:p)*] ?b }",
    };
    size_t length = strlen(QUERIES[_i]);
    for (size_t end = 0; end <= length; end++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Query) query = parse(QUERIES[_i], end, (Dialect)_i, &error);
        ck_assert_msg(query || (end < length && g_str_has_prefix(error->message, "q:1:")), "%s",
                      error->message);
    }
}
END_TEST

START_TEST(refuses_each_w3c_update_by_name)
{
    g_autofree char *folder = shared_path("w3c/sparql/sparql11/syntax-update-1");
    g_autoptr(GDir) dir = folder ? g_dir_open(folder, 0, NULL) : NULL;
    size_t n_named = 0;
    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        g_autofree char *text = NULL;
        if (!g_str_has_suffix(name, ".ru") || !g_file_get_contents(path, &text, NULL, NULL))
            continue;
        g_autoptr(GError) error = NULL;
        ck_assert_ptr_null(parse(text, strlen(text), DIALECT_SPARQL, &error));
        bool is_named = strstr(error->message, "SPARQL Update") != NULL;
        ck_assert_msg(is_named || strstr(error->message, "found the end"), "%s", error->message);
        n_named += is_named;
    }
    ck_assert(!folder || n_named > 40);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, names_the_place_and_the_cause, 0, G_N_ELEMENTS(MISTAKES));
    tcase_add_loop_test(tests, has_a_limit_above_real_use, 0, G_N_ELEMENTS(GROWING));
    tcase_add_loop_test(tests, long_lists_have_no_limit_of_their_own, 0, 4);
    tcase_add_loop_test(tests, an_overlong_prefix_is_named_as_the_cause, DIALECT_SPARQL,
                        DIALECT_RPL + 1);
    tcase_add_loop_test(tests, a_query_may_end_anywhere, DIALECT_SPARQL, DIALECT_RPL + 1);
    tcase_add_test(tests, refuses_each_w3c_update_by_name);
}
