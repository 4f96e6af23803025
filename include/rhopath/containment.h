/* Query containment: whether, on every graph, each row of one query is a row of another. */
#ifndef RHOPATH_CONTAINMENT_H
#define RHOPATH_CONTAINMENT_H

#include <rhopath/rhopath.h>

G_BEGIN_DECLS

typedef struct RhoContainment RhoContainment;

typedef enum {
    RHO_CONTAINED_YES,
    RHO_CONTAINED_NO,
    RHO_CONTAINED_UNKNOWN,
} RhoContained;

/** Whether each row of `left`, as a set of bindings, is a row of `right`, duplicates aside: on
 * every graph that includes the reasoner's default graph, under the reasoner's rules. The result
 * outlives all the arguments. */
RHO_API RhoContainment *rho_reasoner_contains(const RhoReasoner *reasoner, const RhoQuery *left,
                                              const RhoQuery *right, RhoTask *task, GError **error);
RHO_API void rho_containment_free(RhoContainment *containment);

RHO_API RhoContained rho_containment_answer(const RhoContainment *containment);

/** For RHO_CONTAINED_UNKNOWN, the construct or limit that prevents a verdict; else NULL. */
RHO_API const char *rho_containment_reason(const RhoContainment *containment);

/** For RHO_CONTAINED_NO, a small graph in Turtle on which both queries have been run; else NULL. */
RHO_API const char *rho_containment_graph(const RhoContainment *containment);

/** For RHO_CONTAINED_NO, the row that only `left` has there, as "?x = ex:a, ?y = 1"; else NULL. */
RHO_API const char *rho_containment_row(const RhoContainment *containment);

G_DEFINE_AUTOPTR_CLEANUP_FUNC(RhoContainment, rho_containment_free)

G_END_DECLS

#endif
