#include "rules/datalog/strata.h"

enum {
    N_GENERALISATIONS = 8, /* Of a fact: each of its terms, or any. */
    MAX_LISTED_EDGES = 24,
    /* A cycle often makes everything depend on everything, so cycles are looked for in ever larger
     * parts of the graph. */
    FIRST_MAX_NODES = 64,
    MAX_NODES_GROWTH = 8,
};

#define NO_EDGE UINT32_MAX

struct Strata {
    DependencyGraph graph;
    uint32_t *levels; /* By node. */
    unsigned shapes;  /* A bit for each generalisation that some node above stratum 0 has. */
};

/* The edges that leave each node, as linked lists. */
typedef struct {
    const DependencyGraph *graph;
    uint32_t *first; /* By node. */
    uint32_t *next;  /* By edge. */
} Adjacency;

static const Id *edge_at(const DependencyGraph *graph, uint32_t edge)
{
    return tuple_table_get(&graph->edges, edge);
}

static Adjacency adjacency_new(Arena *arena, const DependencyGraph *graph)
{
    Adjacency adjacency = {graph, ARENA_NEW(arena, uint32_t, graph->nodes.count),
                           ARENA_NEW(arena, uint32_t, graph->edges.count)};
    memset(adjacency.first, 0xFF, graph->nodes.count * sizeof(uint32_t));
    for (uint32_t edge = graph->edges.count; edge-- > 0;) {
        uint32_t *list = &adjacency.first[edge_at(graph, edge)[EDGE_FROM]];
        adjacency.next[edge] = *list;
        *list = edge;
    }
    return adjacency;
}

/* ---- Cycles ---- */

/* Looks for a path from `root` whose last edge is negative and leads back there. Returns that edge
 * or NO_EDGE, and leaves in `parents` the edge by which it reached each node. */
static uint32_t find_cycle(const Adjacency *adjacency, uint32_t root, bool may_assume,
                           uint32_t *parents)
{
    memset(parents, 0xFF, adjacency->graph->nodes.count * sizeof *parents);
    g_auto(IdVec) queue = {0};
    idvec_push(&queue, root);
    for (size_t i = 0; i < queue.count; i++) {
        for (uint32_t at = adjacency->first[queue.ids[i]]; at != NO_EDGE;
             at = adjacency->next[at]) {
            const Id *edge = edge_at(adjacency->graph, at);
            if (edge[EDGE_ASSUMES] && !may_assume)
                continue;
            if (edge[EDGE_TO] == root && edge[EDGE_NEGATIVE])
                return at;
            if (edge[EDGE_TO] != root && parents[edge[EDGE_TO]] == NO_EDGE) {
                parents[edge[EDGE_TO]] = at;
                idvec_push(&queue, edge[EDGE_TO]);
            }
        }
    }
    return NO_EDGE;
}

static void append_node(GString *out, const ClosurePlan *plan, const Dict *terms, const Id *node)
{
    static const char *const ANY[] = {"?s", "?p", "?o"};
    const char *helper = plan->helpers->pdata[node[0]];
    if (node[0] != TABLE_GRAPH && !helper) {
        g_string_append(out, plan_is_equality_table(plan, node[0]) ? "which terms are equal"
                                                                   : "a step of a path");
        return;
    }
    for (TriplePlace place = 0; place < N_PLACES; place++) {
        Id term = node[1 + place];
        g_string_append(out, place ? " " : "`");
        if (place == PLACE_PREDICATE && helper && term_kind(helper) == TERM_IRI)
            prefixes_append_term(plan->prefixes, out, span_of(helper));
        else if (term == SAME_AS_SUBJECT)
            g_string_append(out, ANY[PLACE_SUBJECT]);
        else if (!term || (place == PLACE_PREDICATE && term == plan->type))
            g_string_append(out, term ? "a" : ANY[place]);
        else
            prefixes_append_term(plan->prefixes, out, dict_text(terms, term));
    }
    g_string_append_c(out, '`');
}

static GError *describe_cycle(const DependencyGraph *graph, const ClosurePlan *plan,
                              const Dict *terms, uint32_t last, const uint32_t *parents)
{
    g_autoptr(GString) text = g_string_new(
        "the rules cannot be stratified: this cycle goes through a negation or an aggregate");
    size_t count = 0;
    for (uint32_t at = last; at != NO_EDGE; at = parents[edge_at(graph, at)[EDGE_FROM]]) {
        const Id *edge = edge_at(graph, at);
        if (++count > MAX_LISTED_EDGES)
            continue;
        append_node(g_string_append(text, "\n  "), plan, terms,
                    tuple_table_get(&graph->nodes, edge[EDGE_TO]));
        g_string_append(text, edge[EDGE_NEGATIVE] ? " needs all of " : " follows from ");
        append_node(text, plan, terms, tuple_table_get(&graph->nodes, edge[EDGE_FROM]));
        const Clause *clause =
            edge[EDGE_RULE] == EDGE_MERGES ? NULL : plan_rule(plan->rules, edge[EDGE_RULE])->clause;
        if (clause)
            g_string_append_printf(text, ", by the rule `%s` (%s)", clause->rule, clause->place);
    }
    if (count > MAX_LISTED_EDGES)
        g_string_append_printf(text, "\n  and %zu more steps", count - MAX_LISTED_EDGES);
    return g_error_new_literal(RHO_ERROR, RHO_ERROR_INPUT, text->str);
}

static void check_cycles(const Adjacency *adjacency, const ClosurePlan *plan,
                         const MonotoneFacts *facts)
{
    const DependencyGraph *graph = adjacency->graph;
    g_autofree uint32_t *parents = g_new(uint32_t, graph->nodes.count);
    g_autofree bool *searched = g_new0(bool, graph->nodes.count);
    for (uint32_t at = 0; at < graph->edges.count; at++) {
        uint32_t root = edge_at(graph, at)[EDGE_TO];
        if (!edge_at(graph, at)[EDGE_NEGATIVE] || searched[root] || !budget_ok(facts->budget))
            continue;
        searched[root] = true;
        if (find_cycle(adjacency, root, true, parents) == NO_EDGE)
            continue;
        /* A cycle that needs no other is the one that explains the refusal. */
        uint32_t last = find_cycle(adjacency, root, false, parents);
        last = last == NO_EDGE ? find_cycle(adjacency, root, true, parents) : last;
        budget_fail(facts->budget, describe_cycle(graph, plan, facts->terms, last, parents));
    }
}

/* ---- Strata ---- */

/* Longest paths by relaxation. A node is queued at most once for each stratum. */
static void assign_levels(const Adjacency *adjacency, uint32_t *levels)
{
    g_auto(IdVec) queue = {0};
    for (uint32_t node = 0; node < adjacency->graph->nodes.count; node++)
        idvec_push(&queue, node);
    for (size_t i = 0; i < queue.count; i++) {
        for (uint32_t at = adjacency->first[queue.ids[i]]; at != NO_EDGE;
             at = adjacency->next[at]) {
            const Id *edge = edge_at(adjacency->graph, at);
            uint32_t least = levels[edge[EDGE_FROM]] + edge[EDGE_NEGATIVE];
            if (levels[edge[EDGE_TO]] < least) {
                levels[edge[EDGE_TO]] = least;
                idvec_push(&queue, edge[EDGE_TO]);
            }
        }
    }
}

Strata *strata_new(const ClosurePlan *plan, const MonotoneFacts *facts)
{
    Strata *strata = g_new0(Strata, 1);
    g_autoptr(Arena) arena = arena_new();
    Adjacency adjacency;
    for (size_t max_nodes = FIRST_MAX_NODES;; max_nodes *= MAX_NODES_GROWTH) {
        bool is_complete = dependency_graph_init(&strata->graph, plan, facts, max_nodes);
        adjacency = adjacency_new(arena, &strata->graph);
        check_cycles(&adjacency, plan, facts);
        if (is_complete || !budget_ok(facts->budget))
            break;
        dependency_graph_clear(&strata->graph);
    }
    if (!budget_ok(facts->budget)) {
        strata_free(strata);
        return NULL;
    }
    const TupleTable *nodes = &strata->graph.nodes;
    strata->levels = g_new0(uint32_t, nodes->count);
    assign_levels(&adjacency, strata->levels);
    tuple_table_clear(&strata->graph.edges);
    for (uint32_t i = 0; i < nodes->count; i++) {
        const Id *node = tuple_table_get(nodes, i);
        if (strata->levels[i])
            strata->shapes |= 1U << ((node[1] ? 1U : 0) | (node[2] ? 2U : 0) | (node[3] ? 4U : 0));
    }
    return strata;
}

void strata_free(Strata *strata)
{
    if (!strata)
        return;
    dependency_graph_clear(&strata->graph);
    g_free(strata->levels);
    g_free(strata);
}

/* Each node that covers the fact leads to all that depends on it, so the highest will do. */
uint32_t strata_of(const Strata *strata, uint32_t table, Triple fact)
{
    uint32_t stratum = 0;
    for (unsigned kept = 0; kept < N_GENERALISATIONS; kept++) {
        if (!(strata->shapes >> kept & 1U))
            continue;
        Id pattern[] = {table, kept & 1U ? fact.s : NO_ID, kept & 2U ? fact.p : NO_ID,
                        kept & 4U ? fact.o : NO_ID};
        uint32_t node = tuple_table_find(&strata->graph.nodes, pattern);
        stratum = node == NO_TUPLE ? stratum : MAX(stratum, strata->levels[node]);
    }
    return stratum;
}
