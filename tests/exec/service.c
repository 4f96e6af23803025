/* SERVICE, against a function that stands for the endpoints. */
#include "tests/exec/fixture.h"

typedef struct {
    int n_calls;
    int failing_call; /* Or 0. */
    IdRows rows;
    GString *bindings; /* The first column of each call. */
} Endpoints;

static void endpoints_clear(Endpoints *endpoints)
{
    idvec_clear(&endpoints->rows.cells);
    if (endpoints->bindings)
        g_string_free(endpoints->bindings, TRUE);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Endpoints, endpoints_clear)

/* :down fails. Any other endpoint has two rows: its own IRI in every variable, and :a in the first
 * variable only. */
static const IdRows *answer(void *data, const ServiceCall *call, GError **error)
{
    Endpoints *endpoints = data;
    size_t width = call->service->n_vars;
    IdVec *cells = &endpoints->rows.cells;
    for (size_t i = 0; endpoints->bindings && i < call->n_bindings; i++) {
        Id id = call->bindings[i * width];
        g_string_append(endpoints->bindings, id ? dict_text(call->terms, id).data : "-");
    }
    cells->count = 0;
    for (size_t v = 0; v < width; v++)
        idvec_push(cells, dict_intern(call->terms, span_of(call->endpoint), NULL));
    for (size_t v = 0; v < width; v++)
        idvec_push(cells, v ? NO_ID : dict_intern(call->terms, span_of("<" TEST_NS "a>"), NULL));
    endpoints->rows.count = 2;
    if (++endpoints->n_calls != endpoints->failing_call && !strstr(call->endpoint, "down"))
        return &endpoints->rows;
    error_set(error, RHO_ERROR_REMOTE, "no answer");
    return NULL;
}

static const struct {
    const char *query;
    const char *rows; /* NULL for an error. */
    int n_calls;
    RhoErrorCode code;
} CASES[] = {
    {"SELECT ?x ?y { SERVICE :one { ?x :p ?y } }", "a -|one one", 1},
    {"SELECT ?x ?y { ?x :at ?y SERVICE :one { ?x :p ?y } }", "a one|a two", 1},
    {"SELECT ?x ?y { ?x :at :one OPTIONAL { SERVICE :one { ?x :p ?y } } }", "a -|b -", 1},
    {"SELECT ?x { ?x :at :one FILTER EXISTS { SERVICE :one { ?x :p ?y } } }", "a", 1},
    {"SELECT ?x ?y { ?x :at ?e SERVICE ?e { ?y :p [] } }", "a a|a a|a one|a two|b a|b one", 2},
    {"SELECT ?x ?y { ?x :at ?e OPTIONAL { SERVICE ?e { ?y :p [] } FILTER(?y != :a) } }",
     "a one|a two|b one", 2},
    {"SELECT ?x ?y { ?x :at :one SERVICE SILENT :down { ?x :p ?y } }", "a -|b -", 1},
    {"SELECT ?y { VALUES ?e { :one UNDEF 1 } SERVICE SILENT ?e { ?y :p [] } }", "-|-|a|one", 1},
    {"SELECT * { SERVICE :down { ?x :p ?y } }", NULL, 1, RHO_ERROR_REMOTE},
    {"SELECT * { SERVICE ?e { ?x :p ?y } }", NULL, 0, RHO_ERROR_INPUT},
};

START_TEST(calls_each_endpoint_once_for_a_batch)
{
    g_autoptr(TestData) data = test_data_new(":a :at :one, :two . :b :at :one .");
    g_autoptr(Query) query = parse(data, CASES[_i].query);
    for (int plain = 0; plain < 2; plain++) {
        g_auto(Endpoints) endpoints = {0};
        ExecOptions options = {.unoptimised = plain, .service = answer, .service_data = &endpoints};
        g_autoptr(GError) error = NULL;
        g_autoptr(GPtrArray) rows = run(data, query, &options, NULL, &error);
        g_autofree char *got = rows ? abbreviate(rows, false) : NULL;
        ck_assert_pstr_eq(got, CASES[_i].rows);
        ck_assert_int_eq(error ? error->code : 0, CASES[_i].code);
        if (!plain) /* Without the optimiser, EXISTS runs row by row. */
            ck_assert_int_eq(endpoints.n_calls, CASES[_i].n_calls);
    }
}
END_TEST

START_TEST(passes_the_bindings_so_far)
{
    g_autoptr(TestData) data = test_data_new(":a :at :one .");
    g_autoptr(Query) query =
        parse(data, "ASK { ?x :at :one OPTIONAL { SERVICE :s { ?x :p ?y } } }");
    g_auto(Endpoints) endpoints = {.bindings = g_string_new(NULL)};
    ExecOptions options = {.service = answer, .service_data = &endpoints};
    g_autoptr(GPtrArray) rows = run(data, query, &options, NULL, NULL);
    ck_assert_ptr_nonnull(rows);
    ck_assert_str_eq(endpoints.bindings->str, "<" TEST_NS "a>");
}
END_TEST

START_TEST(silent_does_not_hide_a_failure_after_an_answer)
{
    g_autoptr(GString) triples = g_string_new(NULL);
    for (int i = 0; i < 3000; i++)
        g_string_append_printf(triples, ":x%d :at :one . ", i);
    g_autoptr(TestData) data = test_data_new(triples->str);
    g_autoptr(Query) query =
        parse(data, "SELECT * { ?x :at :one OPTIONAL { SERVICE SILENT :s { ?x :p ?y } } }");
    g_auto(Endpoints) endpoints = {.failing_call = 2};
    ExecOptions options = {.service = answer, .service_data = &endpoints};
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(run(data, query, &options, NULL, &error));
    ck_assert(g_error_matches(error, RHO_ERROR, RHO_ERROR_REMOTE));
}
END_TEST

START_TEST(is_refused_without_a_function)
{
    g_autoptr(TestData) data = test_data_new("");
    g_autoptr(Query) query = parse(data, "ASK { ?s ?p ?o SERVICE SILENT :one { ?s ?p ?o } }");
    g_autoptr(GError) error = NULL;
    ck_assert_ptr_null(run(data, query, NULL, NULL, &error));
    ck_assert(g_error_matches(error, RHO_ERROR, RHO_ERROR_UNSUPPORTED));
    ck_assert_ptr_nonnull(strstr(error->message, "SERVICE"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, calls_each_endpoint_once_for_a_batch, 0, G_N_ELEMENTS(CASES));
    tcase_add_test(tests, passes_the_bindings_so_far);
    tcase_add_test(tests, silent_does_not_hide_a_failure_after_an_answer);
    tcase_add_test(tests, is_refused_without_a_function);
}
