/* One request over HTTP (SPARQL 1.1 Protocol): a query, whose reply is pulled piece by piece, or an
 * update. */
#pragma once

#include "engine/base/budget.h"
#include "engine/rdf/term.h"
#include "reasoner/remote/client.h"

typedef struct Transfer Transfer;

/* Sends the query, again if need be, until a reply with status 200 has begun. On a failure,
 * `rejected` says whether it was this query that the store could not run. */
Transfer *transfer_open(Client *client, const char *query, Budget *budget, bool *rejected,
                        GError **error);
void transfer_free(Transfer *transfer);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Transfer, transfer_free)

/* Sends an update once, and follows no redirect. `was_sent` is false if it certainly did not reach
 * the store. */
bool transfer_update(Client *client, const char *update, Budget *budget, bool *was_sent,
                     GError **error);

/* The next bytes of the body, valid until the next call; none at the end. */
bool transfer_read(Transfer *transfer, Span *bytes, GError **error);

/* Fails with "sent `fault`", and the reason that the store gives in the rest of the body. */
bool transfer_fail(Transfer *transfer, const char *fault, GError **error);

/* Whether a header says that the store stopped at its limit on rows. */
bool transfer_is_capped(const Transfer *transfer);
