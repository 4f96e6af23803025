/* The walk over the product of a graph and an automaton.
 *
 * It visits each pair of a term and a state once, a set at a time, so one search costs
 * O(|graph| * |path|). It can pause at any point, and starting again costs no more than the last
 * search did. */
#pragma once

#include "engine/path/automaton.h"

typedef struct Search Search;

/* The automaton's scope owns it. */
Search *search_new(const Automaton *automaton);

/* Gives back the memory of its sets. It can start again. */
void search_release(Search *search);

void search_start(Search *search, Id source);
void search_start_among(Search *search, const Id *sources, size_t count);
void search_start_everywhere(Search *search);

/* Starts from one more term as well. What it has visited, it does not visit again. */
void search_add_source(Search *search, Id source);

/* search_start(), unless that is the search under way. */
void search_resume(Search *search, Id source);

/* Goes on for about `work`. Returns whether it is over, as it is when the scope has stopped. */
bool search_advance(Search *search, size_t work);
void search_finish(Search *search);

/* What going on would bring. */
typedef struct {
    bool open_ended; /* There is more to do than the figures show. */
    double terms;    /* About how many it will have found at the end. */
    size_t work;     /* At least this much is left. */
} Outlook;

/* Goes on for about `work`, but reads no long stretch of an index. */
Outlook search_survey(Search *search, size_t work);

/* The terms found so far. The set stays in place, and grows. */
const IdSet *search_found(const Search *search);

/* Once it is over: sorts what it has found, from position `start` on. */
void search_sort_found(Search *search, size_t start);

/* Whether it has found every term, which search_found() then does not list. */
bool search_found_everything(const Search *search);

/* Makes search_found() list every term of the graph if it has found them all. */
void search_spell_out(Search *search);
