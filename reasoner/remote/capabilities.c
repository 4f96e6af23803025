#include "reasoner/remote/capabilities.h"

#include "reasoner/remote/reply.h"

#include <stddef.h>

/* Virtuoso cannot run this, whatever its data, and says so even from behind a proxy. */
#define VIRTUOSO_PROBE "SELECT ?a ?b WHERE { ?a <urn:x-rhopath:nothing>+ ?b } LIMIT 1"

/* One row, whatever the data. Jena adds one for each of the two faults of CAPABILITY_SCOPED_LIMITS.
 */
#define FIRST_OF_TWO "{ SELECT ?a WHERE { VALUES ?a { 1 2 } } ORDER BY ?a LIMIT 1 }"
#define LIMIT_PROBE                                                                                \
    "SELECT ?a WHERE { { VALUES ?a { 1 2 } " FIRST_OF_TWO " UNION { VALUES ?a { 3 } } } "          \
    "UNION { " FIRST_OF_TWO " VALUES ?b { 1 } VALUES ?a { 2 } } }"

typedef enum {
    SUPPORT_NO,
    SUPPORT_YES,
    SUPPORT_IF_PROBED, /* By LIMIT_PROBE. */
} Support;

#define SETTING(name) offsetof(RhoEndpoint, name)

static const struct {
    size_t setting; /* The endpoint's Tristate that overrides the next two fields, or 0. */
    Support standard, virtuoso;
    const char *reason; /* For a query that needs it from a store that lacks it. */
} CAPABILITIES[] = {
    [CAPABILITY_RECURSIVE_PATHS] = {SETTING(recursive_paths), SUPPORT_YES, SUPPORT_NO,
                                    "recursive paths are not pushed down to this store (see the "
                                    "setting recursive-paths)"},
    [CAPABILITY_NESTED_PATTERNS] = {SETTING(nested_patterns), SUPPORT_YES, SUPPORT_NO,
                                    "only plain triple patterns are pushed down to this store (see "
                                    "the setting nested-patterns)"},
    [CAPABILITY_COMPLEX_GRAPHS] = {SETTING(nested_patterns), SUPPORT_NO, SUPPORT_NO,
                                   "stores differ on GRAPH around more than triple patterns (see "
                                   "the setting nested-patterns)"},
    [CAPABILITY_SCOPED_LIMITS] = {0, SUPPORT_IF_PROBED, SUPPORT_IF_PROBED,
                                  "the store would apply a subquery's LIMIT or OFFSET to rows from "
                                  "outside it"},
    [CAPABILITY_ONE_STRING_FORM] = {0, SUPPORT_YES, SUPPORT_NO,
                                    "the store may hold a string in two forms"},
    [CAPABILITY_LARGE_QUERIES] = {SETTING(nested_patterns), SUPPORT_YES, SUPPORT_NO,
                                  "the rewritten query has too many patterns for this store (see "
                                  "the setting nested-patterns)"},
    [CAPABILITY_JOINED_UNIONS] = {0, SUPPORT_YES, SUPPORT_NO},
    [CAPABILITY_TRIPLE_TERMS] = {0, SUPPORT_YES, SUPPORT_NO},
};
G_STATIC_ASSERT(G_N_ELEMENTS(CAPABILITIES) == N_CAPABILITIES);

typedef struct {
    bool rejected;
    size_t n_rows;
} ProbeResult;

static bool probe(Client *client, const char *query, ProbeResult *result, RhoTask *task,
                  GError **error)
{
    g_auto(ReplyTable) table = {.cells.budget = task_budget(task)};
    g_autoptr(GError) failure = NULL;
    g_autoptr(Reply) reply = reply_open(client, query, &table, task, &result->rejected, &failure);
    if (!result->rejected && (!reply || !reply_read_all(reply, &failure))) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    result->n_rows = table.n_rows;
    return true;
}

static bool detect_virtuoso(Client *client, RhoTask *task, GError **error)
{
    ProbeResult result = {0};
    if (client->is_virtuoso != TRISTATE_AUTO)
        return true;
    if (!probe(client, VIRTUOSO_PROBE, &result, task, error))
        return false;
    if (client->is_virtuoso == TRISTATE_AUTO) /* The reply's headers may have told. */
        client->is_virtuoso = result.rejected ? TRISTATE_YES : TRISTATE_NO;
    return true;
}

static bool detect_misplaced_limits(Client *client, RhoTask *task, GError **error)
{
    ProbeResult result = {0};
    if (client->misplaces_limits != TRISTATE_AUTO)
        return true;
    if (!probe(client, LIMIT_PROBE, &result, task, error))
        return false;
    client->misplaces_limits = result.n_rows > 1 ? TRISTATE_YES : TRISTATE_NO;
    return true;
}

bool capability_test(Client *client, Capability capability, bool *has, RhoTask *task,
                     GError **error)
{
    unsigned setting = TRISTATE_AUTO;
    if (CAPABILITIES[capability].setting)
        setting = G_STRUCT_MEMBER(unsigned, client->endpoint, CAPABILITIES[capability].setting);
    if (setting != TRISTATE_AUTO) {
        *has = setting == TRISTATE_YES;
        return true;
    }
    Support support = CAPABILITIES[capability].standard;
    if (support != CAPABILITIES[capability].virtuoso && !detect_virtuoso(client, task, error))
        return false;
    if (client->is_virtuoso == TRISTATE_YES)
        support = CAPABILITIES[capability].virtuoso;
    if (support == SUPPORT_IF_PROBED && !detect_misplaced_limits(client, task, error))
        return false;
    *has = support == SUPPORT_IF_PROBED ? client->misplaces_limits == TRISTATE_NO
                                        : support == SUPPORT_YES;
    return true;
}

bool capability_is_likely(const Client *client, Capability capability)
{
    return (client->is_virtuoso == TRISTATE_YES ? CAPABILITIES[capability].virtuoso
                                                : CAPABILITIES[capability].standard) == SUPPORT_YES;
}

bool capabilities_check(Client *client, CapabilitySet needed, const char **reason, RhoTask *task,
                        GError **error)
{
    *reason = NULL;
    for (Capability capability = 0; capability < N_CAPABILITIES && !*reason; capability++) {
        bool has = true;
        if (needed >> capability & 1U && !capability_test(client, capability, &has, task, error))
            return false;
        *reason = has ? NULL : CAPABILITIES[capability].reason;
    }
    return true;
}
