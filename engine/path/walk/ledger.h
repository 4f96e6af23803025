/* The running totals of the ways along one route, for all its tallies together.
 *
 * An entry holds each total of one way so far, as a sum and the number of its summands. Entries
 * are numbered, and entry 0 is that of a way that has not begun. The arithmetic is SPARQL's. */
#pragma once

#include "engine/path/context.h"

typedef struct Ledger Ledger;
typedef struct Account Account; /* One tally's part of each entry. */

/* The scope owns it. */
Ledger *ledger_new(PathContext *scope);

/* `test` has a tally. Open every account before the first ledger_reset(). */
Account *ledger_open(Ledger *ledger, const Test *test);

/* Drops all entries but 0; ledger_truncate() keeps the first `count`. */
void ledger_reset(Ledger *ledger);
void ledger_truncate(Ledger *ledger, uint32_t count);
uint32_t ledger_count(const Ledger *ledger);

/* Makes an entry from `entry` for each solution that the account's pattern has for `term`, unless
 * that is past an upper bound for good. The new entries are the last ones. */
void ledger_post(Ledger *ledger, const Account *account, uint32_t entry, Id term);

/* Whether a way that ends with these totals meets all conditions. */
bool ledger_balances(Ledger *ledger, uint32_t entry);

/* Whether totals only grow and have only upper bounds, as is so where there are none. A way is then
 * no better than one to the same place whose totals are all at most its own. */
bool ledger_prefers_less(const Ledger *ledger);
bool ledger_is_at_most(const Ledger *ledger, uint32_t entry, uint32_t other);

/* The first total, roughly: for the order of a cheapest-first search. */
double ledger_cost(const Ledger *ledger, uint32_t entry);
