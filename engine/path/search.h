/* Breadth-first search (BFS) over the product of a graph and an NFA.
 *
 * It visits each (term, state) pair once, a batch of one state's terms at a time, so one search
 * costs O(|graph| * |path|). It can pause at any point, and a reset costs no more than the last
 * search did. Terms do not come in order of distance.
 *
 * Example: `a / b*` has the NFA 0 -a-> 1, 1 -b-> 1, where 1 accepts. From x, over the triples `x
 * a y`, `y b z` and `z b y`, it visits (x, 0), (y, 1) and (z, 1), and so finds y and z. */
#pragma once

#include "engine/path/automaton.h"

typedef struct ProductSearch ProductSearch;

/* The automaton's context owns the result. */
ProductSearch *search_new(const Automaton *automaton);

/* Gives back the memory of its sets. It can start again. */
void search_release(ProductSearch *search);

void search_start(ProductSearch *search, Id source);
void search_start_among(ProductSearch *search, const Id *sources, size_t count);
void search_start_everywhere(ProductSearch *search);

/* Starts from one more term as well. What it has visited, it does not visit again. */
void search_add_source(ProductSearch *search, Id source);

/* search_start(), unless that is the search under way. */
void search_resume(ProductSearch *search, Id source);

/* The term of the last search_start(), if that is the search under way; else NO_ID. */
Id search_source(const ProductSearch *search);

/* Goes on for about `work`. Returns whether it is done, as it is once the context has stopped. */
bool search_advance(ProductSearch *search, size_t work);
void search_finish(ProductSearch *search);

/* An estimate of the rest of a search. */
typedef struct {
    bool open_ended; /* There is more to do than the figures show. */
    double terms;    /* About how many it will have found at the end. */
    size_t work;     /* At least this much is left. */
} SearchEstimate;

/* Goes on for about `work` without reading deferred slices or calling, and estimates the rest. */
SearchEstimate search_estimate(ProductSearch *search, size_t work);

/* The terms found so far. The set stays in place, and grows. */
const IdSet *search_found(const ProductSearch *search);

/* Once it is done: sorts what it has found, from position `start` on. */
void search_sort_found(ProductSearch *search, size_t start);

/* Whether it has found every term, which search_found() then does not list. */
bool search_found_everything(const ProductSearch *search);

/* Makes search_found() list every term of the graph if it has found them all. */
void search_enumerate_all(ProductSearch *search);
