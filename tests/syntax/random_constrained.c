/* Random paths of CPSPARQL against their definitions (Alkhateeb, "Querying RDF(S) with Regular
 * Expressions", definitions 4.1.4, 6.2.9 and 7.1.2). */
#include "tests/support/random_rdf.h"
#include "tests/syntax/small_graph.h"

enum {
    QUERIES_PER_GRAPH = 10,
    DEPTH = 4,
    N_TESTS = 2,
    UNBOUND = 0 /* No variable has TERM_A as its value. */
};

/* A walk through the graph, as far as any constraint or variable can tell. */
typedef struct {
    int from, to;
    int value;            /* Of ?v. */
    int passing, failing; /* For each test, whether some inner node does so. */
    int length;           /* The least among such walks that move, or 0 for one that does not. */
} Walk;

static const char *const TEST_PATTERNS[N_TESTS] = {"{ ?n :q ?any }", "{ FILTER(?n != :b) }"};

static int tests_passed(const SmallGraph *graph, int node)
{
    return (graph->by_predicate[TERM_Q].from[node] != 0) |
           (node != TERM_B && HAS(graph->terms, node)) << 1;
}

static GArray *no_walks(void)
{
    return g_array_new(FALSE, FALSE, sizeof(Walk));
}

#define WALK(walks, i) g_array_index((walks), Walk, (i))

/* Returns whether that changes anything. */
static bool add_walk(GArray *walks, Walk walk)
{
    for (guint i = 0; i < walks->len; i++) {
        Walk *known = &WALK(walks, i);
        if (memcmp(known, &walk, offsetof(Walk, length)) != 0 || !known->length != !walk.length)
            continue;
        bool is_shorter = walk.length < known->length;
        known->length = MIN(known->length, walk.length);
        return is_shorter;
    }
    g_array_append_val(walks, walk);
    return true;
}

static bool add_joined(const SmallGraph *graph, GArray *into, const GArray *first,
                       const GArray *second)
{
    bool changed = false;
    for (guint i = 0; i < first->len; i++)
        for (guint j = 0; j < second->len; j++) {
            Walk a = WALK(first, i);
            Walk b = WALK(second, j);
            if (a.to != b.from || (a.value && b.value && a.value != b.value))
                continue;
            int inner = a.length && b.length ? (1 << N_TESTS) - 1 : 0;
            int passed = tests_passed(graph, a.to);
            Walk joined = {
                .from = a.from,
                .to = b.to,
                .value = MAX(a.value, b.value),
                .passing = a.passing | b.passing | (inner & passed),
                .failing = a.failing | b.failing | (inner & ~passed),
                .length = a.length + b.length,
            };
            changed |= add_walk(into, joined);
        }
    return changed;
}

static GArray *random_step(SmallGraph *graph)
{
    const TermSet below_q =
        1U << TERM_Q | (graph->by_predicate[TERM_SUB_PROPERTY].from[TERM_P] ? 1U << TERM_P : 0);
    const struct {
        const char *text;
        TermSet predicates;
    } steps[] = {
        {"?v", EVERY_TERM},
        {":p", 1U << TERM_P},
        {":p", 1U << TERM_P},
        {":q", 1U << TERM_Q},
        {":q", 1U << TERM_Q},
        {"#", EVERY_TERM},
        {"!:p", (TermSet) ~(1U << TERM_P)},
        {"#%[EDGE ?e]: { ?e rdfs:subPropertyOf* :q }%", below_q},
    };
    int step = pick(graph, G_N_ELEMENTS(steps));
    say(graph, steps[step].text);
    GArray *walks = no_walks();
    for (int i = 0; i < N_TERMS * N_TERMS * N_TERMS; i++) {
        int s = i % N_TERMS, p = i / N_TERMS % N_TERMS, o = i / N_TERMS / N_TERMS;
        if (HAS(steps[step].predicates, p) && HAS(graph->by_predicate[p].from[s], o))
            add_walk(walks, (Walk){s, o, step == 0 ? p : UNBOUND, .length = 1});
    }
    return walks;
}

static void constrain(SmallGraph *graph, GArray *walks)
{
    int test = pick(graph, N_TESTS);
    bool all = pick(graph, 2);
    bool with_first = pick(graph, 2);
    bool with_last = pick(graph, 2);
    g_string_append_printf(graph->text, "%%%s%s ?n%s: %s%%", with_first ? "[" : "]",
                           all ? "ALL" : "EXISTS", with_last ? "]" : "[", TEST_PATTERNS[test]);
    for (guint i = walks->len; i-- > 0;) {
        Walk walk = WALK(walks, i);
        bool counts[] = {with_first && (walk.length || with_last), with_last && walk.length};
        for (int end = 0; end < 2; end++) {
            int passed = tests_passed(graph, end ? walk.to : walk.from);
            walk.passing |= counts[end] ? passed : 0;
            walk.failing |= counts[end] ? ~passed : 0;
        }
        if (all ? HAS(walk.failing, test) : !HAS(walk.passing, test))
            g_array_remove_index_fast(walks, i);
    }
}

static void repeat(SmallGraph *graph, GArray *walks)
{
    g_autoptr(GArray) once = g_array_copy(walks);
    while (add_joined(graph, walks, walks, once))
        continue;
    bool star = pick(graph, 2);
    say(graph, star ? "*" : "+");
    for (int x = 0; star && x < N_TERMS; x++)
        add_walk(walks, (Walk){x, x});
}

static void invert(SmallGraph *graph, GArray *walks)
{
    say(graph, "-");
    for (guint i = 0; i < walks->len; i++) {
        Walk walk = WALK(walks, i);
        WALK(walks, i).from = walk.to;
        WALK(walks, i).to = walk.from;
    }
}

static GArray *random_walks(SmallGraph *graph, int depth)
{
    static void (*const POSTFIXES[])(SmallGraph *, GArray *) = {constrain, constrain, repeat,
                                                                repeat, invert};
    int kind = depth ? pick(graph, 4 + G_N_ELEMENTS(POSTFIXES)) : 0;
    if (kind == 0)
        return random_step(graph);
    say(graph, "(");
    GArray *first = random_walks(graph, depth - 1);
    if (kind >= 4) {
        say(graph, ")");
        POSTFIXES[kind - 4](graph, first);
        return first;
    }
    say(graph, kind == 1 ? "|" : ".");
    g_autoptr(GArray) second = random_walks(graph, depth / 2);
    say(graph, ")");
    for (guint i = 0; kind == 1 && i < second->len; i++)
        add_walk(first, WALK(second, i));
    if (kind == 1)
        return first;
    GArray *joined = no_walks();
    add_joined(graph, joined, first, second);
    g_array_unref(first);
    return joined;
}

static char *expected_rows(const SmallGraph *graph, const GArray *walks, Ends ends, bool binds_path)
{
    int least[N_TERMS][N_TERMS][N_TERMS];
    memset(least, -1, sizeof least);
    for (guint i = 0; i < walks->len; i++) {
        Walk walk = WALK(walks, i);
        int *length = &least[walk.from][walk.to][walk.value];
        if (HAS(graph->nodes, walk.from) || ends.subject >= 0 || ends.object >= 0)
            *length = *length < 0 ? walk.length : MIN(*length, walk.length);
    }
    GPtrArray *rows = g_ptr_array_new();
    for (int i = 0; i < N_TERMS * N_TERMS * N_TERMS; i++) {
        int x = i % N_TERMS, y = i / N_TERMS % N_TERMS, value = i / N_TERMS / N_TERMS;
        g_autofree char *pair = least[x][y][value] < 0 ? NULL : row_for(ends, x, y);
        if (pair)
            g_ptr_array_add(rows, g_strdup_printf("%s %s %d", pair, value ? TERM_NAMES[value] : "-",
                                                  binds_path ? least[x][y][value] : 0));
    }
    return join_rows(rows);
}

/* A trace must be the same string by both strategies, and from whichever end it is found. */
static void check_traces(const SmallGraph *graph)
{
    const char *path = graph->text->str;
    g_autofree char *forward = g_strdup_printf(
        "DEFINED BY ??w ?a %s ?b SELECT ?y ?v ?w { ?y ??w ?z FILTER(?z = :a && ?y != :a) }", path);
    g_autofree char *backward = g_strdup_printf(
        "DEFINED BY ??w ?a %s ?b SELECT ?y ?v ?w { ?y ??w :a FILTER(?y != :a) }", path);
    g_autofree char *rows = rows_of(graph->fixture->closing, RHO_DIALECT_PSPARQL, forward, false);
    check_rows(graph->fixture, RHO_DIALECT_PSPARQL, backward, rows);
}

static void check_one(SmallGraph *graph, PrintCounts *counts)
{
    g_string_truncate(graph->text, 0);
    g_autoptr(GArray) walks = random_walks(graph, DEPTH);
    Ends ends = random_ends(graph);
    bool binds_path = !pick(graph, 3);
    g_autofree char *query =
        binds_path ? g_strdup_printf("DEFINED BY ??w ?a %s ?b\n"
                                     "SELECT ?x ?y ?v (length(??w) AS ?n) { %s ??w %s }",
                                     graph->text->str, subject_text(ends), object_text(ends))
                   : g_strdup_printf("SELECT ?x ?y ?v (0 AS ?n) { %s %s %s }", subject_text(ends),
                                     graph->text->str, object_text(ends));
    g_autofree char *rows = expected_rows(graph, walks, ends, binds_path);
    check_rows(graph->fixture, RHO_DIALECT_PSPARQL, query, rows);
    check_printed(graph->fixture, RHO_DIALECT_PSPARQL, query, rows, counts);
    if (binds_path)
        check_traces(graph);
}

START_TEST(agrees_with_the_definitions)
{
    PrintCounts counts = {0};
    int n_graphs = random_cases(30);
    for (int seed = 0; seed < n_graphs; seed++) {
        g_auto(SmallGraph) graph = small_graph_new((guint32)seed);
        for (int i = 0; i < QUERIES_PER_GRAPH; i++)
            check_one(&graph, &counts);
    }
    ck_assert_int_eq(counts.translated[RHO_DIALECT_PSPARQL], n_graphs * QUERIES_PER_GRAPH);
    for (int to = 0; to < N_DIALECTS; to++)
        ck_assert_int_gt(counts.translated[to], n_graphs * QUERIES_PER_GRAPH / 5);
}
END_TEST

/* Totals along `:p+`, against every path that reaches no node twice and every choice of weights. */

enum {
    N_NODES = 4,
    N_CONDITIONS = 7,
    NO_LENGTH = 99
};

typedef struct {
    TermSet next[N_NODES];
    int weights[N_NODES][2];
    int condition, limit;
    int least[N_NODES][N_NODES];
} Weighted;

static const char *const CONDITIONS[N_CONDITIONS] = {
    "SUM(?w) < @", "@ >= SUM(?w)",    "SUM(?w) <= @ && COUNT(*) < 3", "SUM(?w) > @",
    "SUM(?w) = @", "AVG(?w) * 2 < @", "SUM(?w) < @ || COUNT(?w) = 4",
};

static bool meets(const Weighted *graph, int sum, int count)
{
    int limit = graph->limit;
    const bool verdicts[N_CONDITIONS] = {
        sum < limit,
        limit >= sum,
        sum <= limit && count<3, sum> limit,
        sum == limit,
        sum * 2 < limit * count,
        sum < limit || count == 4,
    };
    return verdicts[graph->condition];
}

static void explore(Weighted *graph, int source, int node, TermSet seen, int sum, int count)
{
    if (count && meets(graph, sum, count))
        graph->least[source][node] = MIN(graph->least[source][node], count);
    for (int next = 0; next < N_NODES; next++)
        for (int i = 0; i < 2 && HAS(graph->next[node] & ~seen, next); i++)
            explore(graph, source, next, seen | 1U << next, sum + graph->weights[next][i],
                    count + 1);
}

static char *random_weighted(GRand *rand, Weighted *graph)
{
    GString *text = g_string_new(NULL);
    int lightest = g_rand_int_range(rand, 0, 3) ? 0 : -3;
    for (int x = 0; x < N_NODES; x++) {
        int *weights = graph->weights[x];
        weights[0] = g_rand_int_range(rand, lightest, 6);
        weights[1] = g_rand_int_range(rand, 0, 3) ? weights[0] : g_rand_int_range(rand, 0, 6);
        g_string_append_printf(text, "%s :w %d, %d, 'dear' .\n", TERM_NAMES[x], weights[0],
                               weights[1]);
        for (int y = 0; y < N_NODES; y++) {
            if (g_rand_int_range(rand, 0, 5) >= 2)
                continue;
            graph->next[x] |= 1U << y;
            g_string_append_printf(text, "%s :p %s .\n", TERM_NAMES[x], TERM_NAMES[y]);
        }
    }
    return g_string_free(text, FALSE);
}

static void check_totals(const Fixture *fixture, Weighted *graph, Ends ends, bool binds_path)
{
    GPtrArray *rows = g_ptr_array_new();
    for (int x = 0; x < N_NODES; x++) {
        for (int y = 0; y < N_NODES; y++)
            graph->least[x][y] = NO_LENGTH;
        explore(graph, x, x, 0, 0, 0);
        for (int y = 0; y < N_NODES; y++) {
            g_autofree char *pair = graph->least[x][y] == NO_LENGTH ? NULL : row_for(ends, x, y);
            if (pair)
                g_ptr_array_add(
                    rows, g_strdup_printf("%s %d", pair, binds_path ? graph->least[x][y] : 0));
        }
    }
    g_autofree char *expected = join_rows(rows);
    g_autoptr(GString) query = g_string_new(NULL);
    g_string_printf(
        query,
        "CONSTRAINT c ]ALL ?n]: { ?n :w ?w FILTER(%s) } DEFINED BY ??t ?a (:p%%c%%)+ ?b\n"
        "SELECT ?x ?y (COALESCE(length(??t), 0) AS ?n) { %s %s %s }",
        CONDITIONS[graph->condition], subject_text(ends), binds_path ? "??t" : ":p+%c%",
        object_text(ends));
    g_autofree char *limit = g_strdup_printf("%d", graph->limit);
    g_string_replace(query, "@", limit, 0);
    check_rows(fixture, RHO_DIALECT_PSPARQL, query->str, expected);
}

START_TEST(totals_agree_with_all_simple_paths)
{
    static const Ends ENDS[] = {
        {-1, -1}, {-1, -1, true}, {TERM_A, -1}, {-1, TERM_B}, {TERM_A, TERM_B}};
    for (int seed = 0; seed < random_cases(40); seed++) {
        g_autoptr(GRand) rand = g_rand_new_with_seed((guint32)seed);
        Weighted graph = {0};
        g_autofree char *data = random_weighted(rand, &graph);
        g_autoptr(Fixture) fixture = fixture_new(data, "rhodf");
        for (graph.condition = 0; graph.condition < N_CONDITIONS; graph.condition++) {
            graph.limit = g_rand_int_range(rand, 0, 12);
            Ends ends = ENDS[g_rand_int_range(rand, 0, G_N_ELEMENTS(ENDS))];
            check_totals(fixture, &graph, ends, g_rand_boolean(rand));
        }
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, agrees_with_the_definitions);
    tcase_add_test(tests, totals_agree_with_all_simple_paths);
}
