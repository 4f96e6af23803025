/* The 24 queries on LUBM(1), against counts that other programs worked out. */
#include "rhopath/rhopath.h"
#include "tests/support/main.h"

static const struct {
    const char *rules, *column;
    RhoStrategy strategy;
    size_t n_queries;
} RUNS[] = {
    {"rhodf", "rhodf1", RHO_STRATEGY_REWRITE, 24},
    {"rhodf", "rhodf1", RHO_STRATEGY_CLOSURE, 24},
    {"owl-rl", "owl-rl1", RHO_STRATEGY_REWRITE, 14},
    {"owl-rl", "owl-rl1", RHO_STRATEGY_CLOSURE, 14},
};

static RhoData *load(const char *folder)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *instances = g_build_filename(folder, "lubm1.nt.zst", NULL);
    g_autofree char *ontology = g_build_filename(folder, "univ-bench.nt", NULL);
    g_autoptr(RhoLoader) loader = rho_loader_new(NULL);
    bool added = rho_loader_add_file(loader, RHO_INTO_DEFAULT, instances, &error) &&
                 rho_loader_add_file(loader, RHO_INTO_SCHEMA, ontology, &error);
    RhoData *data = added ? rho_loader_finish(loader, &error) : NULL;
    ASSERT_NO_ERROR(error);
    ck_assert_uint_eq(rho_data_n_triples(data), 100836);
    return data;
}

static uint64_t count_rows(RhoResults *results, GError **error)
{
    uint64_t count = 0;
    while (results && rho_results_next(results, error))
        count++;
    ASSERT_NO_ERROR(*error);
    return count;
}

static uint64_t answer(const RhoReasoner *reasoner, const char *folder, const char *name)
{
    g_autoptr(GError) error = NULL;
    g_autofree char *path = g_strdup_printf("%s/queries/%s.rq", folder, name);
    g_autoptr(RhoParser) parser = rho_parser_new();
    g_autoptr(RhoQuery) query = rho_parser_read_file(parser, path, &error);
    ASSERT_NO_ERROR(error);
    g_autoptr(RhoResults) results = rho_reasoner_query(reasoner, query, NULL, NULL, &error);
    return count_rows(results, &error);
}

/* Returns how many queries the column has a count for. */
static size_t check_column(const RhoReasoner *reasoner, const char *folder, const char *column)
{
    g_autofree char *path = g_build_filename(folder, "expected.tsv", NULL);
    g_autofree char *table = NULL;
    ck_assert(g_file_get_contents(path, &table, NULL, NULL));
    g_auto(GStrv) lines = g_strsplit(g_strchomp(table), "\n", -1);
    g_auto(GStrv) heading = g_strsplit(lines[0], "\t", -1);
    size_t at = 0;
    while (strcmp(heading[at], column) != 0)
        at++;
    size_t checked = 0;
    for (char **line = lines + 1; *line; line++) {
        g_auto(GStrv) cells = g_strsplit(*line, "\t", -1);
        if (strcmp(cells[at], "-") == 0)
            continue;
        uint64_t count = answer(reasoner, folder, cells[0]);
        ck_assert_msg(count == g_ascii_strtoull(cells[at], NULL, 10),
                      "%s has %" G_GUINT64_FORMAT " rows, not %s", cells[0], count, cells[at]);
        checked++;
    }
    return checked;
}

START_TEST(meets_every_count)
{
    g_autofree char *folder = shared_path("lubm");
    if (!folder)
        return;
    g_autoptr(GError) error = NULL;
    g_autoptr(RhoRules) rules = rho_rules_load(RUNS[_i].rules, NULL);
    g_autoptr(RhoData) data = load(folder);
    g_autoptr(RhoReasoner) reasoner = rho_reasoner_new(data, rules, RUNS[_i].strategy, &error);
    ASSERT_NO_ERROR(error);
    ck_assert_uint_eq(check_column(reasoner, folder, RUNS[_i].column), RUNS[_i].n_queries);
    if (RUNS[_i].strategy == RHO_STRATEGY_REWRITE && g_str_equal(RUNS[_i].rules, "rhodf")) {
        ck_assert_uint_eq(rho_reasoner_n_inferred(reasoner), 0);
        g_autoptr(RhoResults) all = rho_reasoner_closure(reasoner, RHO_TRIPLES_ALL, NULL, &error);
        ck_assert_uint_eq(count_rows(all, &error), 126730);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, meets_every_count, 0, G_N_ELEMENTS(RUNS));
}
