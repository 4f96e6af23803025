/* Consistency checking: the contradictions in the data, the classes that can have no member, and
 * the axioms that the rules ignore. */
#ifndef RHOPATH_CHECK_H
#define RHOPATH_CHECK_H

#include <rhopath/rhopath.h>

G_BEGIN_DECLS

typedef struct RhoCheck RhoCheck;

/** The `limit` of the command and the server. */
#define RHO_CHECK_DEFAULT_LIMIT 1000

typedef enum {
    RHO_FINDING_CONTRADICTION, /**< One match of a rule whose `then` is false. */
    RHO_FINDING_EMPTY_CLASS,   /**< A named class of which any member would be a contradiction. */
    RHO_FINDING_IGNORED,       /**< One kind of axiom that the rules ignore, in whole or in part. */
} RhoFinding;

/** Checks every graph, by materialisation whatever the strategy. In front of a store it fetches all
 * triples, and fails with RHO_ERROR_LIMIT past the endpoint's fetch-limit. A finding is not a
 * failure. It lists at most `limit` contradictions, or all for 0. With `proofs`, the reports prove
 * each fact. The result outlives all the arguments. */
RHO_API RhoCheck *rho_reasoner_check(const RhoReasoner *reasoner, size_t limit, bool proofs,
                                     RhoTask *task, GError **error);
RHO_API void rho_check_free(RhoCheck *check);

/** The number of findings of one kind. The functions below take an `index` less than that. */
RHO_API size_t rho_check_count(const RhoCheck *check, RhoFinding kind);

/** False if there may be more contradictions than it lists. */
RHO_API bool rho_check_is_complete(const RhoCheck *check);

/** The name of a contradiction's rule, the term of an empty class, or the kind of axiom. */
RHO_API const char *rho_check_name(const RhoCheck *check, RhoFinding kind, size_t index);

/** The term that names the finding's graph. NULL for the default graph, and for ignored axioms. */
RHO_API const char *rho_check_graph(const RhoCheck *check, RhoFinding kind, size_t index);

/** Each fact that causes the finding as a line for people, and NULL after the last. For ignored
 * axioms there is one, an example. */
RHO_API const char *rho_check_fact(const RhoCheck *check, RhoFinding kind, size_t index,
                                   size_t fact);

/** How many axioms are of one ignored kind. */
RHO_API uint64_t rho_check_n_axioms(const RhoCheck *check, size_t index);

/** JSON for RHO_REPORT_JSON, and otherwise tables. */
RHO_API char *rho_check_report(const RhoCheck *check, RhoReport report);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoCheck, rho_check_free)

G_END_DECLS

#endif
