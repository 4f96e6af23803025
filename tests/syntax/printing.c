/* What is printed must parse again and mean the same. */
#include "engine/syntax/print.h"
#include "tests/support/random_rdf.h"
#include "tests/syntax/fixture.h"

static Query *try_parse(const char *text, size_t length, Dialect dialect, GError **error)
{
    return parse_query(&(Source){"<query>", text, length},
                       &(ParseOptions){dialect, .base = "http://example.org/"}, error);
}

static Query *parse(const char *text, Dialect dialect)
{
    g_autoptr(GError) error = NULL;
    Query *query = try_parse(text, strlen(text), dialect, &error);
    ck_assert_msg(query, "%s\nin\n%.1500s", error->message, text);
    return query;
}

static char *print(const Query *query, Dialect dialect)
{
    g_autoptr(GError) error = NULL;
    char *text = print_query(query, dialect, &error);
    ASSERT_NO_ERROR(error);
    return text;
}

static void list_queries(const char *folder, GPtrArray *paths)
{
    g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
    for (const char *name; dir && (name = g_dir_read_name(dir));) {
        g_autofree char *path = g_build_filename(folder, name, NULL);
        if (g_str_has_suffix(name, ".rq"))
            g_ptr_array_add(paths, g_steal_pointer(&path));
        else
            list_queries(path, paths);
    }
}

static void count_op(Op *op, void *data)
{
    ((size_t *)data)[op->kind]++;
}

/* The operators that printing neither adds nor drops. */
static void check_same_operators(Query *query, Query *again, const char *path)
{
    static const OpKind KEPT[] = {OP_LEFT_JOIN, OP_MINUS, OP_GRAPH, OP_SERVICE,
                                  OP_GROUP,     OP_ORDER, OP_SLICE, OP_REDUCED};
    size_t before[OP_SLICE + 1] = {0}, after[OP_SLICE + 1] = {0};
    query_walk(query, count_op, before);
    query_walk(again, count_op, after);
    for (size_t i = 0; i < G_N_ELEMENTS(KEPT); i++)
        ck_assert_msg(before[KEPT[i]] == after[KEPT[i]], "%s: operator %d", path, KEPT[i]);
    ck_assert_msg(query->form == again->form && query->n_template == again->n_template &&
                      query->n_from == again->n_from && query->n_from_named == again->n_from_named,
                  "%s", path);
    for (size_t i = 0; i < query->n_columns; i++)
        ck_assert_str_eq(query_variable(query, query->columns[i])->name,
                         query_variable(again, again->columns[i])->name);
}

START_TEST(every_w3c_query_prints_in_every_dialect)
{
    g_autofree char *folder = shared_path("w3c/sparql");
    if (!folder)
        return;
    g_autoptr(GPtrArray) paths = g_ptr_array_new_with_free_func(g_free);
    list_queries(folder, paths);
    size_t n_printed = 0;
    for (guint i = 0; i < paths->len; i++) {
        g_autofree char *text = NULL;
        gsize length = 0;
        ck_assert(g_file_get_contents(paths->pdata[i], &text, &length, NULL));
        g_autoptr(Query) query = try_parse(text, length, DIALECT_SPARQL, NULL);
        for (Dialect to = DIALECT_SPARQL; query && to <= DIALECT_RPL; to++) {
            g_autofree char *first = print(query, to);
            g_autoptr(Query) again = parse(first, to);
            check_same_operators(query, again, paths->pdata[i]);
            n_printed++;
        }
    }
    ck_assert_uint_gt(n_printed, 4 * 700);
}
END_TEST

static char *random_dataset(GRand *rand)
{
    static const char *const OPENINGS[] = {"{", ":g1 { :a :p :b .", ":g2 { :b :q :c ."};
    GString *text = g_string_new(NULL);
    for (size_t i = 0; i < G_N_ELEMENTS(OPENINGS); i++) {
        g_string_append_printf(text, "%s\n", OPENINGS[i]);
        random_triples(rand, RANDOM_TIDY, g_rand_int_range(rand, 0, i ? 5 : 14), text);
        g_string_append(text, "}\n");
    }
    return g_string_free(text, FALSE);
}

START_TEST(random_queries_keep_their_rows)
{
    enum {
        QUERIES_PER_WORLD = 10
    };
    PrintCounts counts = {0};
    int n_worlds = random_cases(30);
    for (int seed = 0; seed < n_worlds; seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        g_autofree char *data = random_dataset(rand);
        g_autoptr(Fixture) fixture = fixture_new(data, "rhodf");
        for (int i = 0; i < QUERIES_PER_WORLD; i++) {
            g_autofree char *query = random_query(rand, RANDOM_TIDY);
            g_autofree char *rows = rows_of(fixture->closing, RHO_DIALECT_SPARQL, query, true);
            check_printed(fixture, RHO_DIALECT_SPARQL, query, rows, &counts);
        }
    }
    ck_assert_int_eq(counts.translated[RHO_DIALECT_SPARQL], n_worlds * QUERIES_PER_WORLD);
    ck_assert_int_gt(counts.rewritten[RHO_DIALECT_NSPARQL], n_worlds * QUERIES_PER_WORLD * 3 / 4);
}
END_TEST

/* With the schema at hand the rewriting is exact for a graph that talks about the vocabulary. */
START_TEST(rewritings_for_meta_schemas_keep_their_rows)
{
    int n_printed = 0;
    int n_worlds = random_cases(100);
    for (int seed = 0; seed < n_worlds; seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        g_autoptr(GString) data = g_string_new(NULL);
        random_triples(rand, RANDOM_UNTIDY, g_rand_int_range(rand, 1, 10), data);
        g_autoptr(Fixture) fixture = fixture_new(data->str, "rhodf");
        g_autofree char *query = random_query(rand, RANDOM_UNTIDY);
        g_autofree char *rows = rows_of(fixture->closing, RHO_DIALECT_SPARQL, query, true);
        for (RhoDialect to = RHO_DIALECT_PSPARQL; to <= RHO_DIALECT_RPL; to++)
            n_printed +=
                check_text(fixture, fixture->plain, query, to,
                           printed(fixture->rewriting, RHO_DIALECT_SPARQL, query, to), rows);
    }
    ck_assert_int_gt(n_printed, n_worlds);
}
END_TEST

static const struct {
    Dialect from, to;
    const char *query;
    const char *text; /* On one line, or the start of the refusal. */
} EXAMPLES[] = {
    {DIALECT_SPARQL, DIALECT_SPARQL, "SELECT * { ?s :p [ :q ?node_1 ] }",
     "SELECT ?s ?node_1 WHERE { ?s :p ?node_2 . ?node_2 :q ?node_1 . }"},
    {DIALECT_SPARQL, DIALECT_SPARQL,
     "SELECT ?k (SUM(?v) / 2 AS ?n) { ?k :p ?v } GROUP BY ?k HAVING(COUNT(*) > 1) ORDER BY "
     "DESC(?n)",
     "SELECT ?k (SUM(?v) / 2 AS ?n) WHERE { ?k :p ?v } GROUP BY ?k HAVING(COUNT(*) > 1) "
     "ORDER BY DESC(?n)"},
    {DIALECT_SPARQL, DIALECT_SPARQL, "SELECT (COUNT(DISTINCT *) AS ?n) { ?s :p [] }",
     "SELECT (COUNT(DISTINCT *) AS ?n) WHERE { SELECT ?s WHERE { ?s :p ?node_1 } }"},
    {DIALECT_SPARQL, DIALECT_SPARQL, "ASK { ?s :p ?o OPTIONAL { { ?o :q ?z FILTER(?s) } } }",
     "ASK WHERE { ?s :p ?o . OPTIONAL { { ?o :q ?z . FILTER(?s) } } }"},
    {DIALECT_SPARQL, DIALECT_SPARQL, "ASK { SELECT ?s { ?s :p ?o } ORDER BY ?o LIMIT 1 }",
     "ASK WHERE { SELECT ?s WHERE { ?s :p ?o } ORDER BY ?o LIMIT 1 }"},
    {DIALECT_SPARQL, DIALECT_SPARQL, "ASK { FILTER(?a -1 * (?b - (2 - ?c)) = - 3 || !(?a && ?b)) }",
     "ASK WHERE { FILTER(?a - 1 * (?b - (2 - ?c)) = -(3) || !(?a && ?b)) }"},
    {DIALECT_SPARQL, DIALECT_SPARQL,
     "SELECT ?o { { SELECT ?s { SERVICE <x> { ?s :p ?o } } } ?s :q ?o }",
     "SELECT ?o WHERE { { SELECT ?s WHERE { SERVICE :x { ?s <http://example.org/p> ?o_1 } } } "
     "?s :q ?o . }"},
    {DIALECT_NSPARQL, DIALECT_PSPARQL, "ASK { ?a (next::[(next:::sp)*/self:::transport])+ ?b }",
     "ASK WHERE { CONSTRAINT c1 [EDGE ?x_1]: { ?x_1 :sp* :transport . } ?a (#%c1%)+ ?b . }"},
    {DIALECT_PSPARQL, DIALECT_NSPARQL, "ASK { ?a (#%[EDGE ?e]: { ?e :sp* :transport }%)+ ?b }",
     "ASK WHERE { ?a (next::[(next:::sp)*/self:::transport])+ ?b . }"},
    {DIALECT_NSPARQL, DIALECT_SPARQL, "SELECT * { ?x edge/next:::dom ?c }",
     "SELECT ?x ?c WHERE { SELECT DISTINCT ?x ?c WHERE { ?x ?node_1 ?node_2 . ?node_1 :dom ?c . } "
     "}"},
    {DIALECT_SPARQL, DIALECT_PSPARQL, "ASK { ?a :v1.0+ ?b }",
     "ASK WHERE { ?a <http://example.org/v1.0>+ ?b . }"},
    {DIALECT_NSPARQL, DIALECT_SPARQL, "ASK { ?a (next::[next:::p])+ ?b }",
     "sparql cannot express ?a (next::[next:::p])+ ?b: a repetition there can hold only"},
    {DIALECT_NSPARQL, DIALECT_PSPARQL, "ASK { ?a edge+ ?b }", "psparql cannot express"},
    {DIALECT_RPL, DIALECT_NSPARQL, "ASK { ?a [EDGES /x/+] ?b }", "nsparql cannot express"},
    {DIALECT_PSPARQL, DIALECT_SPARQL, "ASK { ?a ??p ?b }", "sparql cannot express a path variable"},
};

START_TEST(prints_as_expected)
{
    g_autofree char *source = g_strconcat(TEST_PROLOGUE, EXAMPLES[_i].query, NULL);
    g_autoptr(Query) query = parse(source, EXAMPLES[_i].from);
    g_autoptr(GError) error = NULL;
    g_autofree char *text = print_query(query, EXAMPLES[_i].to, &error);
    if (!text) {
        ck_assert_int_eq(error->code, RHO_ERROR_UNSUPPORTED);
        ck_assert_msg(g_str_has_prefix(error->message, EXAMPLES[_i].text), "%s", error->message);
        return;
    }
    g_autoptr(GRegex) layout = g_regex_new("^PREFIX .*|\\s+", G_REGEX_MULTILINE, 0, NULL);
    g_autofree char *line = g_regex_replace_literal(layout, text, -1, 0, " ", 0, NULL);
    ck_assert_str_eq(g_strstrip(line), EXAMPLES[_i].text);
}
END_TEST

START_TEST(refuses_a_blank_node_of_the_data)
{
    g_autoptr(Query) query = parse("ASK { ?s a <C> }", DIALECT_SPARQL);
    query->root->o.term = "_:b1";
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(print_query(query, DIALECT_SPARQL, &error));
    ck_assert_int_eq(error->code, RHO_ERROR_UNSUPPORTED);
    g_autofree char *line = print_pattern(query, query->root);
    ck_assert_str_eq(line, "?s a _:b1");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_w3c_query_prints_in_every_dialect);
    tcase_add_test(tests, random_queries_keep_their_rows);
    tcase_add_test(tests, rewritings_for_meta_schemas_keep_their_rows);
    tcase_add_loop_test(tests, prints_as_expected, 0, G_N_ELEMENTS(EXAMPLES));
    tcase_add_test(tests, refuses_a_blank_node_of_the_data);
}
