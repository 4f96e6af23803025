/* A static k-d tree of boxes, with a bounding box for each node, for window queries.
 *
 * Building takes expected O(k n log n) time for n boxes of k dimensions. A query takes
 * O(log n + output) if the window is bounded in one dimension, or in several that are correlated,
 * as the two ends of short intervals are. In general it takes O(n^(1 - 1/k) + output).
 *
 * Example: of the boxes [1, 2], [4, 4] and [7, 9], the window [2, 5] meets the first two. */
#pragma once

#include "engine/base/ids.h"
#include "engine/base/interval.h"

#define NO_BOX UINT32_MAX

typedef struct BoxTree BoxTree;

/* An empty tree with room for `capacity` boxes, or NULL if that fails the budget. A node is split
 * along a dimension of the least `ranks` among those in which its boxes differ, so the dimensions
 * that windows bound most tightly should have the least. It borrows `ranks`. */
BoxTree *box_tree_new(size_t capacity, size_t n_dimensions, const uint8_t *ranks, Budget *budget);
void box_tree_free(BoxTree *tree);

/* `box` has an interval for each dimension, with no NaN. */
void box_tree_add(BoxTree *tree, const Interval *box, uint32_t label);

/* Must follow the last box_tree_add(). If the budget fails, searches may miss boxes. */
void box_tree_build(BoxTree *tree);

typedef struct {
    const BoxTree *tree;
    const Interval *window;
    size_t node;     /* The next one to visit, or 0 at the end. */
    size_t at, end;  /* What is left of the current leaf. */
    size_t n_tested; /* Boxes and nodes so far. The caller may reset it. */
} BoxSearch;

/* A box meets the window if `box.high >= window.low && box.low <= window.high` in each dimension.
 * The search borrows the window. */
BoxSearch box_search_start(const BoxTree *tree, const Interval *window);

/* The label of the next box that meets the window, or NO_BOX. */
uint32_t box_search_next(BoxSearch *search);
