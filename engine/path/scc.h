/* The terms that a repeated path leads back to, in linear time. */
#pragma once

#include "engine/path/evaluator.h"

/* Adds each term from which `relation`, taken once or more, leads to itself. `sources` holds all
 * the terms that it leads from, in ascending order. */
void cycles_collect(PathContext *scope, PathEvaluator *relation, Ids sources, IdVec *into);
