#include "reasoner/local/containment.h"

RhoContainment *rho_reasoner_contains(const RhoReasoner *reasoner, const RhoQuery *left,
                                      const RhoQuery *right, RhoTask *task, GError **error)
{
    ignored_rules_note(&reasoner->ignored_rules, task);
    return local_contains(reasoner, left, right, task, error);
}

void rho_containment_free(RhoContainment *containment)
{
    if (!containment)
        return;
    g_free(containment->reason);
    g_free(containment->graph);
    g_free(containment->row);
    g_free(containment);
}

RhoContained rho_containment_answer(const RhoContainment *containment)
{
    return containment->answer;
}

const char *rho_containment_reason(const RhoContainment *containment)
{
    return containment->reason;
}

const char *rho_containment_graph(const RhoContainment *containment)
{
    return containment->graph;
}

const char *rho_containment_row(const RhoContainment *containment)
{
    return containment->row;
}
