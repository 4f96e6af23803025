#include "tests/syntax/small_graph.h"

#include "engine/base/text.h"

const char *const TERM_NAMES[N_TERMS] = {
    ":a", ":b", ":c", ":d", ":p", ":q", "rdfs:subPropertyOf", ":z",
};

int pick(SmallGraph *graph, int count)
{
    return g_rand_int_range(graph->rand, 0, count);
}

void say(SmallGraph *graph, const char *text)
{
    g_string_append(graph->text, text);
}

static void add_triple(SmallGraph *graph, int s, int p, int o)
{
    g_string_append_printf(graph->text, "%s %s %s .\n", TERM_NAMES[s], TERM_NAMES[p],
                           TERM_NAMES[o]);
    graph->by_predicate[p].from[s] |= 1U << o;
    graph->nodes |= 1U << s | 1U << o;
    graph->terms |= graph->nodes | 1U << p;
}

SmallGraph small_graph_new(guint32 seed)
{
    SmallGraph graph = {g_rand_new_with_seed(seed), .text = g_string_new(NULL)};
    int n_nodes = TERM_P + pick(&graph, 2);
    for (int count = 3 + pick(&graph, 6); count; count--) {
        int s = pick(&graph, n_nodes);
        int p = TERM_P + pick(&graph, 2);
        add_triple(&graph, s, p, pick(&graph, n_nodes));
    }
    if (pick(&graph, 2)) {
        add_triple(&graph, TERM_P, TERM_SUB_PROPERTY, TERM_Q);
        graph.by_predicate[TERM_Q] = pairs_along(&graph, 1U << TERM_P | 1U << TERM_Q);
    }
    graph.fixture = fixture_new(graph.text->str, "rhodf");
    return graph;
}

void small_graph_clear(SmallGraph *graph)
{
    g_rand_free(graph->rand);
    fixture_free(graph->fixture);
    g_string_free(graph->text, TRUE);
}

Pairs pairs_identity(TermSet terms)
{
    Pairs pairs;
    for (int x = 0; x < N_TERMS; x++)
        pairs.from[x] = terms & 1U << x;
    return pairs;
}

Pairs pairs_union(Pairs a, Pairs b)
{
    for (int x = 0; x < N_TERMS; x++)
        a.from[x] |= b.from[x];
    return a;
}

Pairs pairs_then(Pairs a, Pairs b)
{
    Pairs pairs = {0};
    for (int x = 0; x < N_TERMS; x++)
        for (int y = 0; y < N_TERMS; y++)
            pairs.from[x] |= HAS(a.from[x], y) ? b.from[y] : 0;
    return pairs;
}

Pairs pairs_inverse(Pairs a)
{
    Pairs pairs = {0};
    for (int x = 0; x < N_TERMS; x++)
        for (int y = 0; y < N_TERMS; y++)
            pairs.from[y] |= HAS(a.from[x], y) << x;
    return pairs;
}

Pairs pairs_plus(Pairs a)
{
    for (int i = 0; i < N_TERMS; i++)
        a = pairs_union(a, pairs_then(a, a));
    return a;
}

TermSet pairs_starts(Pairs a)
{
    TermSet starts = 0;
    for (int x = 0; x < N_TERMS; x++)
        starts |= (a.from[x] != 0) << x;
    return starts;
}

Pairs pairs_along(const SmallGraph *graph, TermSet predicates)
{
    Pairs pairs = {0};
    for (int p = 0; p < N_TERMS; p++)
        if (HAS(predicates, p))
            pairs = pairs_union(pairs, graph->by_predicate[p]);
    return pairs;
}

Ends random_ends(SmallGraph *graph)
{
    Ends ends = {-1, -1};
    if (!pick(graph, 3))
        ends.subject = pick(graph, N_TERMS);
    if (!pick(graph, 4))
        ends.object = pick(graph, N_TERMS);
    ends.same = ends.subject < 0 && ends.object < 0 && !pick(graph, 6);
    return ends;
}

const char *subject_text(Ends ends)
{
    return ends.subject < 0 ? "?x" : TERM_NAMES[ends.subject];
}

const char *object_text(Ends ends)
{
    return ends.object >= 0 ? TERM_NAMES[ends.object] : ends.same ? "?x" : "?y";
}

char *row_for(Ends ends, int subject, int object)
{
    if ((ends.subject >= 0 && ends.subject != subject) ||
        (ends.object >= 0 && ends.object != object) || (ends.same && subject != object))
        return NULL;
    return g_strdup_printf("%s %s", ends.subject < 0 ? TERM_NAMES[subject] : "-",
                           ends.object < 0 && !ends.same ? TERM_NAMES[object] : "-");
}

char *join_rows(GPtrArray *rows)
{
    g_ptr_array_sort(rows, text_order);
    GString *text = g_string_new(NULL);
    for (guint i = 0; i < rows->len; i++) {
        g_string_append_printf(text, "%s\n", (char *)rows->pdata[i]);
        g_free(rows->pdata[i]);
    }
    g_ptr_array_unref(rows);
    return g_string_free(text, FALSE);
}
