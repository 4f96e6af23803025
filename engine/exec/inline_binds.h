/* Late materialisation of BINDs. A row carries ids, so the result of a BIND is interned. Where it
 * only feeds a filter, a top-k sort or an aggregate, that operator gets the expression itself, and
 * reads it as a typed column. The BIND then runs on the rows that are left, if at all.
 *
 *     Filter(?t > 9, Extend(P, ?t, ?a * ?b))     =>  Extend(Filter(?a * ?b > 9, P), ?t, ?a * ?b)
 *     Group(SUM(?t), Extend(P, ?t, ?a * ?b))     =>  Group(SUM(?a * ?b), Extend(P, ?t, ?a * ?b))
 *
 * An expression is inlined where
 *   1. it is small and has kernels, so that computing it twice is cheap,
 *   2. its input may bind all that it reads, so that no later BIND changes that, and
 *   3. the variable is not read by BOUND or within an EXISTS.
 *
 * It is not for the pattern of an EXISTS, in which the variable may be substituted. */
#pragma once

#include "engine/exec/logical_op.h"

LogicalOp *inline_binds(Execution *exec, LogicalOp *node);
