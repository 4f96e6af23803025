/* Random expressions of nSPARQL and RPL against their definitions. Each function writes an
 * expression and returns its meaning. */
#include "tests/support/random_rdf.h"
#include "tests/syntax/small_graph.h"

enum {
    QUERIES_PER_GRAPH = 10,
    DEPTH = 3
};

/* nSPARQL: Arenas, Gutierrez and Pérez, "Foundations of RDF Databases", section 6.1. */

static Pairs nested_expression(SmallGraph *graph, int depth);

static TermSet nested_test(SmallGraph *graph, int depth)
{
    int kind = pick(graph, depth ? 4 : 3);
    if (kind == 0)
        return EVERY_TERM;
    say(graph, "::");
    if (kind < 3) {
        int term = pick(graph, 2) ? TERM_P + pick(graph, 2) : pick(graph, N_TERMS);
        say(graph, TERM_NAMES[term]);
        return 1U << term;
    }
    say(graph, "[");
    TermSet starts = pairs_starts(nested_expression(graph, depth - 1));
    say(graph, "]");
    return starts;
}

static Pairs nested_step(SmallGraph *graph, int depth)
{
    /* For each axis: the places that it leaves, reaches and tests. */
    static const struct {
        const char *name;
        int from, to, tested;
    } AXES[] = {{"next", 0, 2, 1}, {"next", 0, 2, 1}, {"edge", 0, 1, 2}, {"node", 1, 2, 0}};
    if (!pick(graph, 5)) {
        say(graph, "self");
        return pairs_identity(graph->terms & nested_test(graph, depth));
    }
    int axis = pick(graph, G_N_ELEMENTS(AXES));
    bool inverse = !pick(graph, 3);
    say(graph, AXES[axis].name);
    say(graph, inverse ? "-1" : "");
    TermSet passing = nested_test(graph, depth);
    Pairs pairs = {0};
    for (int i = 0; i < N_TERMS * N_TERMS * N_TERMS; i++) {
        int t[] = {i % N_TERMS, i / N_TERMS % N_TERMS, i / N_TERMS / N_TERMS};
        if (HAS(graph->by_predicate[t[1]].from[t[0]], t[2]) && HAS(passing, t[AXES[axis].tested]))
            pairs.from[t[AXES[axis].from]] |= 1U << t[AXES[axis].to];
    }
    return inverse ? pairs_inverse(pairs) : pairs;
}

static Pairs nested_expression(SmallGraph *graph, int depth)
{
    int kind = depth ? pick(graph, 6) : 0;
    if (kind < 2)
        return nested_step(graph, depth);
    say(graph, "(");
    Pairs first = nested_expression(graph, depth - 1);
    if (kind == 2) {
        bool star = pick(graph, 2);
        say(graph, star ? ")*" : ")+");
        return pairs_union(pairs_plus(first), pairs_identity(star ? graph->terms : 0));
    }
    say(graph, kind == 3 ? "|" : "/");
    Pairs second = nested_expression(graph, depth - 1);
    say(graph, ")");
    return kind == 3 ? pairs_union(first, second) : pairs_then(first, second);
}

/* RPL: Linse, "Data Integration on the (Semantic) Web with Rules and Rich Unification",
 * definitions 46 to 49. */

typedef enum {
    EDGES,
    NODES,
    PATH,
} Flavour;

static Pairs flavoured(SmallGraph *graph, int depth);

/* Equations 6.17 to 6.23. An edge with no predicate need not be a node. */
static TermSet predicated(SmallGraph *graph, int depth, bool is_edge)
{
    static const struct {
        const char *text;
        TermSet terms;
    } ATOMS[] = {
        {"_", EVERY_TERM},
        {"_", EVERY_TERM},
        {":p", 1U << TERM_P},
        {":q", 1U << TERM_Q},
        {":b", 1U << TERM_B},
        {":/[a-cp]/", 0x07 | 1U << TERM_P},
        {"/.*(q|a|Of)/", 1U << TERM_A | 1U << TERM_Q | 1U << TERM_SUB_PROPERTY},
    };
    int atom = pick(graph, G_N_ELEMENTS(ATOMS));
    say(graph, ATOMS[atom].text);
    TermSet terms = ATOMS[atom].terms & (is_edge ? EVERY_TERM : graph->nodes);
    while (depth && !pick(graph, 4)) {
        bool negated = pick(graph, 2);
        say(graph, negated ? "[not(" : "[");
        TermSet starts = pairs_starts(flavoured(graph, depth - 1));
        say(graph, negated ? ")]" : "]");
        terms &= graph->nodes & (negated ? ~starts : starts);
    }
    return terms;
}

static Pairs directed(SmallGraph *graph, int depth)
{
    int direction = pick(graph, 3);
    say(graph, direction == 0 ? " <" : direction == 1 ? " >" : " ");
    Pairs pairs = pairs_along(graph, predicated(graph, depth, true));
    say(graph, " ");
    return direction == 0 ? pairs_inverse(pairs) : pairs;
}

/* In a PATH, this makes only what starts with a node and ends with an edge. */
static Pairs regular(SmallGraph *graph, Flavour flavour, int depth)
{
    int kind = depth ? pick(graph, 6) : 0;
    if (kind < 2) {
        Pairs node =
            pairs_identity(flavour == EDGES ? graph->nodes : predicated(graph, depth, false));
        return flavour == NODES ? node : pairs_then(node, directed(graph, depth));
    }
    Pairs between =
        flavour == NODES ? pairs_along(graph, EVERY_TERM) : pairs_identity(graph->nodes);
    say(graph, "(");
    Pairs first = regular(graph, flavour, depth - 1);
    if (kind == 2) {
        int how = flavour == NODES ? 0 : pick(graph, 3);
        say(graph, how == 0 ? ")+ " : how == 1 ? ")* " : ")? ");
        Pairs more = pairs_then(first, pairs_plus(pairs_then(between, first)));
        return pairs_union(how == 2 ? first : pairs_union(first, more),
                           pairs_identity(how ? graph->nodes : 0));
    }
    say(graph, kind == 3 ? " | " : " ");
    Pairs second = regular(graph, flavour, depth - 1);
    say(graph, ")");
    return kind == 3 ? pairs_union(first, second) : pairs_then(first, pairs_then(between, second));
}

static Pairs flavoured(SmallGraph *graph, int depth)
{
    Flavour flavour = pick(graph, 3);
    say(graph, flavour == EDGES ? "EDGES " : flavour == NODES ? "NODES " : "PATH ");
    if (flavour == EDGES)
        return regular(graph, EDGES, depth);
    Pairs any = pairs_along(graph, EVERY_TERM);
    if (flavour == NODES)
        return pairs_then(any, pairs_then(regular(graph, NODES, depth), any));
    bool marked = !pick(graph, 3);
    say(graph, marked ? "^" : "");
    Pairs start = pairs_identity(marked ? predicated(graph, depth, false) : graph->nodes);
    start = pairs_then(start, directed(graph, depth));
    return pairs_then(start, regular(graph, PATH, depth));
}

static Pairs random_verb(SmallGraph *graph, RhoDialect dialect)
{
    g_string_truncate(graph->text, 0);
    if (dialect == RHO_DIALECT_NSPARQL)
        return nested_expression(graph, DEPTH);
    say(graph, "[");
    Pairs pairs = flavoured(graph, DEPTH - 1);
    say(graph, "]");
    return pairs;
}

static void check_one(SmallGraph *graph, RhoDialect dialect, PrintCounts *counts)
{
    Pairs pairs = random_verb(graph, dialect);
    Ends ends = random_ends(graph);
    GPtrArray *rows = g_ptr_array_new();
    for (int i = 0; i < N_TERMS * N_TERMS; i++) {
        char *row = HAS(pairs.from[i / N_TERMS], i % N_TERMS)
                        ? row_for(ends, i / N_TERMS, i % N_TERMS)
                        : NULL;
        if (row)
            g_ptr_array_add(rows, row);
    }
    g_autofree char *expected = join_rows(rows);
    g_autofree char *query = g_strdup_printf("SELECT ?x ?y { %s %s %s }", subject_text(ends),
                                             graph->text->str, object_text(ends));
    check_rows(graph->fixture, dialect, query, expected);
    check_printed(graph->fixture, dialect, query, expected, counts);
}

START_TEST(agrees_with_the_definitions)
{
    RhoDialect dialect = (RhoDialect)_i;
    PrintCounts counts = {0};
    int n_graphs = random_cases(30);
    for (int seed = 0; seed < n_graphs; seed++) {
        g_auto(SmallGraph) graph = small_graph_new((guint32)seed);
        for (int i = 0; i < QUERIES_PER_GRAPH; i++)
            check_one(&graph, dialect, &counts);
    }
    ck_assert_int_eq(counts.translated[dialect], n_graphs * QUERIES_PER_GRAPH);
    for (int to = 0; to < N_DIALECTS; to++)
        ck_assert_int_gt(counts.translated[to], n_graphs * QUERIES_PER_GRAPH / 3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, agrees_with_the_definitions, RHO_DIALECT_NSPARQL, N_DIALECTS);
}
