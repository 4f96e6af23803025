#include "rules/datalog/transitive_reduction.h"

#define NONE UINT32_MAX

typedef struct {
    uint32_t begin, end; /* Its edges that the search has yet to follow. */
    uint32_t order,
        low; /* From 1, as in Tarjan, "Depth-first search and linear graph algorithms". */
    uint32_t tree_edge; /* By which the search came. */
    uint32_t low_edge;  /* Its own edge that gives `low`, if one does. */
    uint32_t component; /* From 1, each after all that it leads to; 0 while it is open. */
} Node;

typedef struct {
    Pairs links; /* The edges, from `major` to `minor`, between numbers of nodes. */
    bool *keep;  /* For each edge. */
    Node *nodes;
    size_t n_nodes;
    uint32_t n_visited, n_components;
    IdVec path, open;
    Budget *budget;
} Reduction;

static void number_nodes(Reduction *reduction, const Pairs *edges)
{
    g_auto(IdVec) terms = {.budget = reduction->budget};
    for (size_t i = 0; i < edges->count; i++) {
        if (!i || edges->items[i].major != edges->items[i - 1].major)
            idvec_push(&terms, edges->items[i].major);
        idvec_push(&terms, edges->items[i].minor);
    }
    size_t n_nodes = reduction->n_nodes = ids_sort_unique(terms.ids, terms.count);
    budget_charge(reduction->budget, n_nodes * sizeof(Node) + edges->count);
    reduction->nodes = g_new0(Node, n_nodes);
    reduction->keep = g_new0(bool, edges->count);
    pairs_reserve(&reduction->links, edges->count, reduction->budget);
    reduction->links.count = edges->count;

    for (uint32_t i = 0, from = 0; i < edges->count; i++) {
        while (terms.ids[from] != edges->items[i].major)
            from++;
        Id to = (Id)ids_lower_bound(terms.ids, 0, n_nodes, edges->items[i].minor);
        reduction->links.items[i] = (Pair){to, from};
        Node *node = &reduction->nodes[from];
        node->begin = node->end ? node->begin : i;
        node->end = i + 1;
    }
}

static void enter(Reduction *reduction, uint32_t number, uint32_t edge)
{
    Node *node = &reduction->nodes[number];
    node->order = node->low = ++reduction->n_visited;
    node->tree_edge = edge;
    node->low_edge = NONE;
    idvec_push(&reduction->path, number);
    idvec_push(&reduction->open, number);
}

/* The tree edges of a component lead from its root to each node, and with the low edges back. */
static void leave(Reduction *reduction)
{
    uint32_t number = reduction->path.ids[--reduction->path.count];
    Node *node = &reduction->nodes[number];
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
    Node *parent = &reduction->nodes[reduction->path.ids[reduction->path.count - 1]];
    if (node->low < parent->low) {
        parent->low = node->low;
        parent->low_edge = NONE;
    }
}

static void search_from(Reduction *reduction, uint32_t root)
{
    enter(reduction, root, NONE);
    while (reduction->path.count) {
        Node *node = &reduction->nodes[reduction->path.ids[reduction->path.count - 1]];
        if (node->begin == node->end) {
            leave(reduction);
            continue;
        }
        uint32_t edge = node->begin++;
        const Node *next = &reduction->nodes[reduction->links.items[edge].minor];
        if (!next->order) {
            enter(reduction, reduction->links.items[edge].minor, edge);
        } else if (!next->component && next->order < node->low) {
            node->low = next->order;
            node->low_edge = edge;
        }
    }
}

static Pair bridge_of(const Reduction *reduction, size_t edge)
{
    Pair link = reduction->links.items[edge];
    return (Pair){reduction->nodes[link.minor].component, reduction->nodes[link.major].component};
}

/* Sets `needed` for the bridges between components that no two others give. Taking the nearest
 * component first, it passes over those that one already kept leads to. */
static void choose_bridges(const Reduction *reduction, const Pairs *bridges, bool *needed)
{
    const Pair *items = bridges->items;
    g_autofree uint32_t *reached_from = g_new0(uint32_t, reduction->n_components + 1);
    for (size_t i = bridges->count; i-- > 0;) {
        Pair bridge = items[i];
        if (i % 1024 == 0 && !budget_ok(reduction->budget))
            return;
        needed[i] = reached_from[bridge.minor] != bridge.major;
        if (!needed[i])
            continue;
        size_t k = pairs_lower_bound(items, 0, i, pair_key((Pair){0, bridge.minor}));
        for (; items[k].major == bridge.minor; k++)
            reached_from[items[k].minor] = bridge.major;
    }
}

static void keep_bridges(Reduction *reduction)
{
    Pairs bridges = {0};
    pairs_reserve(&bridges, reduction->links.count, reduction->budget);
    for (size_t i = 0; i < reduction->links.count; i++) {
        Pair bridge = bridges.items[bridges.count] = bridge_of(reduction, i);
        bridges.count += bridge.minor != bridge.major;
    }
    pairs_sort_unique(&bridges, reduction->budget);
    g_autofree bool *needed = g_new0(bool, bridges.count);
    choose_bridges(reduction, &bridges, needed);
    for (size_t i = 0; i < reduction->links.count; i++) {
        Pair bridge = bridge_of(reduction, i);
        if (bridge.minor == bridge.major)
            continue;
        size_t at = pairs_lower_bound(bridges.items, 0, bridges.count, pair_key(bridge));
        reduction->keep[i] = needed[at];
        needed[at] = false;
    }
    pairs_clear(&bridges, reduction->budget);
}

void edges_reduce(Pairs *edges, Budget *budget)
{
    if (!edges->count || edges->count >= NONE)
        return;
    Reduction reduction = {.path.budget = budget, .open.budget = budget, .budget = budget};
    number_nodes(&reduction, edges);
    for (uint32_t i = 0; i < reduction.n_nodes; i++)
        if (!reduction.nodes[i].order)
            search_from(&reduction, i);
    keep_bridges(&reduction);

    size_t kept = 0;
    for (size_t i = 0; i < edges->count; i++)
        if (reduction.keep[i])
            edges->items[kept++] = edges->items[i];
    budget_release(budget, reduction.n_nodes * sizeof(Node) + edges->count);
    edges->count = kept;

    g_free(reduction.nodes);
    g_free(reduction.keep);
    pairs_clear(&reduction.links, budget);
    idvec_clear(&reduction.path);
    idvec_clear(&reduction.open);
}
