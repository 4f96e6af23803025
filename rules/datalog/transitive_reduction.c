/* Transitive reduction by condensation. Tarjan's algorithm ("Depth-first search and linear graph
 * algorithms") finds the strongly connected components. Within one, the DFS tree edges and the
 * edges that set a low-link are kept. In the condensation DAG, an edge a -> c is dropped if a kept
 * edge a -> b and an edge b -> c exist.
 *
 * For m edges that takes O(m log m), plus the out-degree of b for each kept edge a -> b.
 *
 * Example: {a -> b, b -> c, a -> c, c -> c} becomes {a -> b, b -> c}. */
#include "rules/datalog/transitive_reduction.h"

#define NONE UINT32_MAX

typedef struct {
    uint32_t begin, end; /* Its edges that the search has yet to follow. */
    uint32_t order;      /* DFS preorder number, from 1; 0 if unvisited. */
    uint32_t low;        /* Tarjan's low-link. */
    uint32_t tree_edge;  /* The edge by which the search entered it. */
    uint32_t low_edge;   /* Its own edge that gives `low`, or NONE. */
    uint32_t component;  /* From 1, in reverse topological order; 0 until assigned. */
} DfsNode;

typedef struct {
    PairVec links; /* The edges, from `major` to `minor`, between numbers of nodes. */
    bool *keep;    /* For each edge. */
    DfsNode *nodes;
    size_t n_nodes;
    uint32_t n_visited, n_components;
    IdVec path; /* The DFS stack. */
    IdVec open; /* Tarjan's stack: visited nodes that have no component yet. */
    Budget *budget;
} Reduction;

static void number_nodes(Reduction *reduction, const PairVec *edges)
{
    g_auto(IdVec) terms = {.budget = reduction->budget};
    for (size_t i = 0; i < edges->count; i++) {
        if (!i || edges->items[i].major != edges->items[i - 1].major)
            idvec_push(&terms, edges->items[i].major);
        idvec_push(&terms, edges->items[i].minor);
    }
    size_t n_nodes = reduction->n_nodes = ids_sort_unique(terms.ids, terms.count);
    budget_charge(reduction->budget, n_nodes * sizeof(DfsNode) + edges->count);
    reduction->nodes = g_new0(DfsNode, n_nodes);
    reduction->keep = g_new0(bool, edges->count);
    pairs_reserve(&reduction->links, edges->count, reduction->budget);
    reduction->links.count = edges->count;

    for (uint32_t i = 0, from = 0; i < edges->count; i++) {
        while (terms.ids[from] != edges->items[i].major)
            from++;
        Id to = (Id)ids_lower_bound(terms.ids, 0, n_nodes, edges->items[i].minor);
        reduction->links.items[i] = (Pair){to, from};
        DfsNode *node = &reduction->nodes[from];
        node->begin = node->end ? node->begin : i;
        node->end = i + 1;
    }
}

static void enter(Reduction *reduction, uint32_t number, uint32_t edge)
{
    DfsNode *node = &reduction->nodes[number];
    node->order = node->low = ++reduction->n_visited;
    node->tree_edge = edge;
    node->low_edge = NONE;
    idvec_push(&reduction->path, number);
    idvec_push(&reduction->open, number);
}

/* A component stays strongly connected: tree edges lead from its root to each node, and tree and
 * low-link edges lead back. */
static void leave(Reduction *reduction)
{
    uint32_t number = reduction->path.ids[--reduction->path.count];
    DfsNode *node = &reduction->nodes[number];
    if (node->low == node->order) {
        reduction->n_components++;
        while (!node->component)
            reduction->nodes[reduction->open.ids[--reduction->open.count]].component =
                reduction->n_components;
        return;
    }
    reduction->keep[node->tree_edge] = true;
    if (node->low_edge != NONE)
        reduction->keep[node->low_edge] = true;
    DfsNode *parent = &reduction->nodes[reduction->path.ids[reduction->path.count - 1]];
    if (node->low < parent->low) {
        parent->low = node->low;
        parent->low_edge = NONE;
    }
}

static void search_from(Reduction *reduction, uint32_t root)
{
    enter(reduction, root, NONE);
    while (reduction->path.count) {
        DfsNode *node = &reduction->nodes[reduction->path.ids[reduction->path.count - 1]];
        if (node->begin == node->end) {
            leave(reduction);
            continue;
        }
        uint32_t edge = node->begin++;
        const DfsNode *next = &reduction->nodes[reduction->links.items[edge].minor];
        if (!next->order) {
            enter(reduction, reduction->links.items[edge].minor, edge);
        } else if (!next->component && next->order < node->low) {
            node->low = next->order;
            node->low_edge = edge;
        }
    }
}

static Pair condensed_edge(const Reduction *reduction, size_t edge)
{
    Pair link = reduction->links.items[edge];
    return (Pair){reduction->nodes[link.minor].component, reduction->nodes[link.major].component};
}

/* Sets `needed` for the edges of the condensation. It takes a component's successors in topological
 * order, and skips those that a kept successor has an edge to. */
static void reduce_dag(const Reduction *reduction, const PairVec *dag, bool *needed)
{
    const Pair *items = dag->items;
    g_autofree uint32_t *reached_from = g_new0(uint32_t, reduction->n_components + 1);
    for (size_t i = dag->count; i-- > 0;) {
        Pair arc = items[i];
        if (i % 1024 == 0 && !budget_ok(reduction->budget))
            return;
        needed[i] = reached_from[arc.minor] != arc.major;
        if (!needed[i])
            continue;
        size_t k = pairs_lower_bound(items, 0, i, pair_key((Pair){0, arc.minor}));
        for (; items[k].major == arc.minor; k++)
            reached_from[items[k].minor] = arc.major;
    }
}

static void keep_dag_edges(Reduction *reduction)
{
    PairVec dag = {0};
    pairs_reserve(&dag, reduction->links.count, reduction->budget);
    for (size_t i = 0; i < reduction->links.count; i++) {
        Pair arc = dag.items[dag.count] = condensed_edge(reduction, i);
        dag.count += arc.minor != arc.major;
    }
    pairs_sort_unique(&dag, reduction->budget);
    g_autofree bool *needed = g_new0(bool, dag.count);
    reduce_dag(reduction, &dag, needed);
    for (size_t i = 0; i < reduction->links.count; i++) {
        Pair arc = condensed_edge(reduction, i);
        if (arc.minor == arc.major)
            continue;
        size_t at = pairs_lower_bound(dag.items, 0, dag.count, pair_key(arc));
        reduction->keep[i] = needed[at];
        needed[at] = false;
    }
    pairs_clear(&dag, reduction->budget);
}

void transitive_reduce(PairVec *edges, Budget *budget)
{
    if (!edges->count || edges->count >= NONE)
        return;
    Reduction reduction = {.path.budget = budget, .open.budget = budget, .budget = budget};
    number_nodes(&reduction, edges);
    for (uint32_t i = 0; i < reduction.n_nodes; i++)
        if (!reduction.nodes[i].order)
            search_from(&reduction, i);
    keep_dag_edges(&reduction);

    size_t kept = 0;
    for (size_t i = 0; i < edges->count; i++)
        if (reduction.keep[i])
            edges->items[kept++] = edges->items[i];
    budget_release(budget, reduction.n_nodes * sizeof(DfsNode) + edges->count);
    edges->count = kept;

    g_free(reduction.nodes);
    g_free(reduction.keep);
    pairs_clear(&reduction.links, budget);
    idvec_clear(&reduction.path);
    idvec_clear(&reduction.open);
}
