/* Value indexes and counts under entailment, where a predicate is several runs in several layers,
 * and from many threads at once. */
#include "tests/support/cases.h"
#include "tests/support/main.h"

enum {
    N_REVIEWS = 2000,
    N_THREADS = 4,
    N_RUNS = 4
};

static const RhoStrategy STRATEGIES[] = {RHO_STRATEGY_REWRITE, RHO_STRATEGY_CLOSURE};

/* Review i has the rating i twice, through :first and :second, and i + 0.5 through :third. */
static RhoData *reviews(const char *more)
{
    g_autoptr(GString) text = g_string_new(more);
    g_string_append(text, ":first rdfs:subPropertyOf :rating . :second rdfs:subPropertyOf :rating ."
                          ":third rdfs:subPropertyOf :second . :r0 :rating 'none' .");
    for (int i = 0; i < N_REVIEWS; i++)
        g_string_append_printf(text, ":r%d :first %d ; :second %d ; :third %d.5 ; :of :p%d .", i, i,
                               i, i, i % 2);
    return data_from_text(text->str, NULL);
}

static const struct {
    const char *rules, *more, *query, *rows;
} QUESTIONS[] = {
    {"rhodf", "", "SELECT ?r { ?r :rating ?g FILTER(?g >= 1500 && ?g < 1501.5) }",
     ":r1500\n:r1500\n:r1501\n"},
    {"rhodf", "", "SELECT ?r { ?r :rating ?g } ORDER BY DESC(?g) LIMIT 4",
     ":r0\n:r1998\n:r1999\n:r1999\n"},
    {"rhodf", "", "SELECT ?p (COUNT(?g) AS ?n) { ?r :of ?p ; :rating ?g } GROUP BY ?p",
     ":p0 2001\n:p1 2000\n"},
    {"owl-rl", ":r1500 owl:sameAs :same .", "SELECT ?r { ?r :rating ?g FILTER(?g = 1500.5) }",
     ":r1500\n:same\n"},
    {"owl-rl", ":r1500 owl:sameAs :same .",
     "SELECT ?p (COUNT(?g) AS ?n) { ?r :of ?p ; :rating ?g } GROUP BY ?p", ":p0 2003\n:p1 2000\n"},
    {"owl-rl", ":rates owl:inverseOf :first . :high :rates :r7 .",
     "SELECT ?r { ?r :rating ?g } ORDER BY ?g LIMIT 2", ":r0\n:r7\n"},
};

typedef struct {
    const RhoReasoner *reasoner;
    const char *query;
    char *answers[N_RUNS];
} Client;

static void *ask(void *data)
{
    Client *client = data;
    for (size_t run = 0; run < N_RUNS; run++)
        client->answers[run] = answer_text(client->reasoner, client->query, NULL);
    return NULL;
}

START_TEST(every_run_has_the_entailed_rows)
{
    g_autoptr(RhoData) data = reviews(QUESTIONS[_i / 2].more);
    g_autoptr(RhoRules) rules = rho_rules_load(QUESTIONS[_i / 2].rules, NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i % 2], NULL);
    Client clients[N_THREADS];
    GThread *threads[N_THREADS];
    for (size_t i = 0; i < N_THREADS; i++) {
        clients[i] = (Client){reasoner, QUESTIONS[_i / 2].query};
        threads[i] = g_thread_new("client", ask, &clients[i]);
    }
    for (size_t i = 0; i < N_THREADS; i++)
        g_thread_join(threads[i]);
    for (size_t i = 0; i < N_THREADS * N_RUNS; i++) {
        g_autofree char *rows = clients[i / N_RUNS].answers[i % N_RUNS];
        ck_assert_str_eq(rows, QUESTIONS[_i / 2].rows);
    }
}
END_TEST

START_TEST(a_range_reads_a_slice_through_sub_properties)
{
    g_autoptr(RhoData) data = reviews("");
    g_autoptr(RhoRules) rules = rho_rules_load("rhodf", NULL);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, STRATEGIES[_i], NULL);
    g_autoptr(RhoQuery) query =
        rho_query_parse("SELECT * { ?r <http://example.org/rating> ?g FILTER(?g < 3) }", NULL);
    bool scans_all = true;
    for (int run = 0; run < N_RUNS; run++) {
        g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, NULL, NULL, NULL);
        g_free(results_text(results));
        g_autofree char *plan = rho_results_explain(results, true);
        scans_all = strstr(plan, "\"rows\":4001");
        ck_assert(run || scans_all);
    }
    ck_assert(!scans_all);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_run_has_the_entailed_rows, 0, 2 * G_N_ELEMENTS(QUESTIONS));
    tcase_add_loop_test(tests, a_range_reads_a_slice_through_sub_properties, 0, 2);
}
