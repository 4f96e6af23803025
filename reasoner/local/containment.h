/* The inside of a RhoContainment: runs the containment test under a reasoner's rules and schema. */
#pragma once

#include "reasoner/core/reasoner.h"
#include "rhopath/containment.h"

struct RhoContainment {
    RhoContained answer;
    char *reason, *graph, *row;
};

RhoContainment *local_contains(const RhoReasoner *reasoner, const RhoQuery *left,
                               const RhoQuery *right, RhoTask *task, GError **error);
