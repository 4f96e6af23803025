/* Random queries on edge values, on enough rows to reach the vectorised paths and the value index:
 * the optimised plan, the plan as written and the definitions must agree. */
#include "tests/exec/naive.h"
#include "tests/support/random_rdf.h"
#include "tests/support/random_values.h"

enum {
    N_SUBJECTS = 150,
    N_RUNS = 3 /* Later runs find the caches and indexes of the first. */
};

static GRand *seeded(int number)
{
    const char *seed = g_getenv("RHOPATH_RANDOM_SEED");
    return g_rand_new_with_seed((guint32)number + (seed ? 100 * g_str_hash(seed) : 0));
}

/* In a form, ~ is an expression, @ a constant, and [a|b] a choice. */
static char *fill(const char *form, GRand *random, ValueFamily family)
{
    GString *out = g_string_new(NULL);
    for (; *form; form++) {
        if (*form == '~') {
            random_expression(out, random, family, g_rand_int_range(random, 1, 3));
        } else if (*form == '@') {
            random_value(out, random, family);
        } else if (*form == '[') {
            g_autofree char *list = g_strndup(form + 1, strcspn(form + 1, "]"));
            g_auto(GStrv) choices = g_strsplit(list, "|", -1);
            g_autofree char *choice =
                fill(random_choice(random, (const char *const *)choices), random, family);
            g_string_append(out, choice);
            form += strlen(list) + 1;
        } else {
            g_string_append_c(out, *form);
        }
    }
    return g_string_free(out, FALSE);
}

static TestData *random_data(GRand *random, ValueFamily family)
{
    g_autofree char *form =
        repeat("", ":s@ :p $ [|, $] [; :q $|; :q $|] ; :in :g[0|1|2|3] . ", N_SUBJECTS, "");
    g_autofree char *turtle = fill(g_strdelimit(form, "$", '@'), random, family);
    return test_data_new(turtle);
}

static char *answer(const TestData *data, const Query *query, bool unoptimised, bool ordered)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GPtrArray) rows =
        run(data, query, &(ExecOptions){.unoptimised = unoptimised}, NULL, &error);
    ASSERT_NO_ERROR(error);
    return abbreviate(rows, ordered);
}

static void check_same(const Query *query, const char *what, const char *got, const char *wanted)
{
    if (strcmp(got, wanted) != 0)
        ck_abort_msg("%s\n%s gives %.400s\nnot %.400s", query->source.text, what, got, wanted);
}

/* Each run must also give its rows in the order of the first. */
static void check_queries(int number, const char *const *forms, int count)
{
    g_autoptr(GRand) random = seeded(number);
    ValueFamily family = number % N_VALUE_FAMILIES;
    g_autoptr(TestData) data = random_data(random, family);
    int n_with_rows = 0;
    for (int i = 0; i < random_cases(count); i++) {
        g_autofree char *text = fill(random_choice(random, forms), random, family);
        g_autoptr(Query) query = parse(data, text);
        g_autofree char *first = answer(data, query, false, true);
        for (int again = 1; again < N_RUNS; again++) {
            g_autofree char *later = answer(data, query, false, true);
            check_same(query, "a later run", later, first);
        }
        bool ordered = strstr(text, "ORDER BY");
        g_autofree char *optimised = answer(data, query, false, ordered);
        g_autofree char *plain = answer(data, query, true, ordered);
        check_same(query, "the optimised plan", optimised, plain);
        g_autoptr(GPtrArray) rows = i % 8 ? NULL : naive_select(query, &data->dataset);
        g_autofree char *defined = rows ? abbreviate(rows, ordered) : NULL;
        if (defined)
            check_same(query, "the plan as written", plain, defined);
        n_with_rows += *plain != '\0';
    }
    ck_assert_int_gt(n_with_rows, random_cases(count) / 4);
}

/* A sum of doubles depends on the order of its rows, so each sum here has one pattern. */
START_TEST(operators_take_typed_columns)
{
    static const char *const forms[] = {
        "SELECT * { ?s :p ?a OPTIONAL { ?s :q ?b } FILTER(~) }",
        "SELECT * { ?s :p ?a ; :q ?b BIND(~ AS ?c) }",
        "SELECT ?c (COUNT(*) AS ?n) { ?s :p ?a ; :q ?b BIND(~ AS ?c) } GROUP BY ?c",
        "SELECT ?g ([MIN|MAX|COUNT]([|DISTINCT] ~) AS ?n) { ?s :in ?g ; :p ?a ; :q ?b } GROUP BY "
        "?g",
        "SELECT ([MIN|MAX|COUNT]([|DISTINCT] ~) AS ?n) { ?s :p ?a OPTIONAL { ?s :q ?b } }",
        "SELECT ?s ([SUM|AVG](~) AS ?n) { ?s :p ?a BIND(@ AS ?b) } GROUP BY ?s",
        "SELECT ?s { ?s :p ?a ; :q ?b } ORDER BY [ASC|DESC](~) ?s LIMIT [1|7|100]",
        NULL};
    check_queries(_i, forms, 40);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, operators_take_typed_columns, 0, N_VALUE_FAMILIES);
}
