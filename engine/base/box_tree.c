/* The tree is implicit, as in a binary heap: node 1 is the root, node i has the children 2i and
 * 2i + 1, and the nodes of one level divide the boxes evenly. */
#include "engine/base/box_tree.h"

#include <string.h>

enum {
    LEAF_MAX = 8,
    BOXES_PER_POLL = 1 << 12
};

struct BoxTree {
    Budget *budget;
    size_t bytes;
    size_t n_dimensions;
    const uint8_t *ranks;
    size_t count;
    unsigned depth;   /* Of the leaves. */
    Interval *boxes;  /* Box by box. */
    uint32_t *labels; /* For each box. */
    Interval *bounds; /* Node by node. */
    uint64_t random;  /* The state of the generator of pivots. */
};

static unsigned leaf_depth(size_t count)
{
    unsigned depth = 0;
    while (count > (size_t)LEAF_MAX << depth)
        depth++;
    return depth;
}

BoxTree *box_tree_new(size_t capacity, size_t n_dimensions, const uint8_t *ranks, Budget *budget)
{
    size_t n_nodes = (size_t)2 << leaf_depth(capacity);
    size_t bytes = sizeof(BoxTree) + (capacity + n_nodes) * n_dimensions * sizeof(Interval) +
                   capacity * sizeof(uint32_t);
    if (!budget_charge(budget, bytes)) {
        budget_release(budget, bytes);
        return NULL;
    }
    BoxTree *tree = g_new(BoxTree, 1);
    *tree = (BoxTree){.budget = budget,
                      .bytes = bytes,
                      .n_dimensions = n_dimensions,
                      .ranks = ranks,
                      .boxes = g_new(Interval, capacity * n_dimensions),
                      .labels = g_new(uint32_t, capacity),
                      .bounds = g_new0(Interval, n_nodes * n_dimensions)};
    return tree;
}

void box_tree_free(BoxTree *tree)
{
    if (!tree)
        return;
    budget_release(tree->budget, tree->bytes);
    g_free(tree->boxes);
    g_free(tree->labels);
    g_free(tree->bounds);
    g_free(tree);
}

static Interval *box_at(const BoxTree *tree, size_t i)
{
    return tree->boxes + i * tree->n_dimensions;
}

void box_tree_add(BoxTree *tree, const Interval *box, uint32_t label)
{
    memcpy(box_at(tree, tree->count), box, tree->n_dimensions * sizeof(Interval));
    tree->labels[tree->count++] = label;
}

/* The first box of a node at this depth. That of `node + 1` is its end. */
static size_t first_box(const BoxTree *tree, size_t node, unsigned depth)
{
    return (node - ((size_t)1 << depth)) * tree->count >> depth;
}

/* Building. */

static void swap_boxes(BoxTree *tree, size_t i, size_t j)
{
    Interval *a = box_at(tree, i);
    Interval *b = box_at(tree, j);
    for (size_t d = 0; d < tree->n_dimensions; d++) {
        Interval kept = a[d];
        a[d] = b[d];
        b[d] = kept;
    }
    uint32_t label = tree->labels[i];
    tree->labels[i] = tree->labels[j];
    tree->labels[j] = label;
}

/* Quickselect with Hoare's partition: afterwards no box before `middle` starts above one from
 * `middle` on, in dimension `d`. */
static void partition_at(BoxTree *tree, size_t begin, size_t middle, size_t end, size_t d)
{
    while (begin < middle && middle < end) {
        tree->random = tree->random * 6364136223846793005U + 1442695040888963407U;
        swap_boxes(tree, begin, begin + (tree->random >> 32U) % (end - begin));
        double pivot = box_at(tree, begin)[d].low;
        size_t j = end - 1;
        for (size_t i = begin;; i++, j--) {
            while (box_at(tree, i)[d].low < pivot)
                i++;
            while (box_at(tree, j)[d].low > pivot)
                j--;
            if (i >= j)
                break;
            swap_boxes(tree, i, j);
        }
        if (j < middle)
            begin = j + 1;
        else
            end = j + 1;
    }
}

/* Sets the bounds of a node in dimension `d`, and returns whether its boxes differ in it. */
static bool set_bounds(BoxTree *tree, size_t node, size_t begin, size_t end, size_t d)
{
    Interval bounds = box_at(tree, begin)[d];
    double last_start = bounds.low;
    for (size_t i = begin + 1; i < end; i++) {
        Interval side = box_at(tree, i)[d];
        bounds = (Interval){MIN(bounds.low, side.low), MAX(bounds.high, side.high)};
        last_start = MAX(last_start, side.low);
    }
    tree->bounds[node * tree->n_dimensions + d] = bounds;
    return last_start > bounds.low;
}

/* Dimensions of one rank take turns: `previous` is the one that split the parent. */
static void build_node(BoxTree *tree, size_t node, unsigned depth, size_t previous)
{
    size_t begin = first_box(tree, node, depth);
    size_t end = first_box(tree, node + 1, depth);
    if (end - begin >= BOXES_PER_POLL && !budget_ok(tree->budget))
        return;
    size_t none = tree->n_dimensions;
    size_t split = none;
    for (size_t i = 1; i <= tree->n_dimensions; i++) {
        size_t d = (previous + i) % tree->n_dimensions;
        if (set_bounds(tree, node, begin, end, d) &&
            (split == none || tree->ranks[d] < tree->ranks[split]))
            split = d;
    }
    if (depth == tree->depth)
        return;
    if (split != none)
        partition_at(tree, begin, first_box(tree, 2 * node + 1, depth + 1), end, split);
    build_node(tree, 2 * node, depth + 1, split);
    build_node(tree, 2 * node + 1, depth + 1, split);
}

void box_tree_build(BoxTree *tree)
{
    tree->depth = leaf_depth(tree->count);
    if (tree->count)
        build_node(tree, 1, 0, 0);
}

/* Searching. */

BoxSearch box_search_start(const BoxTree *tree, const Interval *window)
{
    return (BoxSearch){.tree = tree, .window = window, .node = tree->count > 0};
}

static bool meets_window(BoxSearch *search, const Interval *box)
{
    search->n_tested++;
    for (size_t d = 0; d < search->tree->n_dimensions; d++)
        if (box[d].high < search->window[d].low || box[d].low > search->window[d].high)
            return false;
    return true;
}

/* The next node in preorder that is not below this one, or 0. */
static size_t skip_subtree(size_t node)
{
    node >>= (unsigned)__builtin_ctzl(~node);
    return node ? node + 1 : 0;
}

uint32_t box_search_next(BoxSearch *search)
{
    const BoxTree *tree = search->tree;
    for (;;) {
        while (search->at < search->end)
            if (meets_window(search, box_at(tree, search->at++)))
                return tree->labels[search->at - 1];
        size_t node = search->node;
        if (!node)
            return NO_BOX;
        bool meets = meets_window(search, tree->bounds + node * tree->n_dimensions);
        bool is_leaf = node >> tree->depth;
        search->node = meets && !is_leaf ? 2 * node : skip_subtree(node);
        if (meets && is_leaf) {
            search->at = first_box(tree, node, tree->depth);
            search->end = first_box(tree, node + 1, tree->depth);
        }
    }
}
