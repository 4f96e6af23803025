/* A fragment is a part of a query whose solutions come from the store. In the residual query, which
 * runs here, it is an OP_SERVICE with a bind join (bind_join.h) as its source. */
#pragma once

#include "reasoner/remote/bind_join.h"
#include "reasoner/remote/traffic.h"

/* The first member of each kind of fragment. */
typedef struct {
    BindSource source;
    Traffic *traffic;
    const Var *vars;     /* Of the residual query, for each column. */
    const Query *pushed; /* What the store runs, without keys. NULL if it runs in rounds. */
    const Op *pattern;   /* Otherwise its triple or path pattern. */
    const BindJoin *join;
} Fragment;
