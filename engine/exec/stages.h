/* The kinds of stage. Each function appends one to a pipeline; of the variables that the stage
 * could give, it keeps those in `needed`. */
#pragma once

#include "engine/exec/bag.h"
#include "engine/exec/pipeline.h"

/* Extends each row by the matches of a triple pattern or path pattern. */
Stage *match_stage(Pipeline *pipeline, Node *pattern, Vars needed);

/* In these three, a column that is not in `visible` counts as unbound. */
Stage *exists_stage(Pipeline *pipeline, Node *pattern, Vars visible, bool negated, Vars needed);
Stage *filter_stage(Pipeline *pipeline, const Clause *clause, Vars visible, Vars needed);
Stage *extend_stage(Pipeline *pipeline, const Node *node, Vars visible, Vars needed);

/* For a clause that equates two variables, which is still to be tested: gives the free one the
 * value of the other, in the rows where no other value could pass. */
Stage *equate_stage(Pipeline *pipeline, const Clause *clause, Var from, Var to);

/* For side 0 or 1 of an equation: gives each row once for each key of the side's value, in `key`.
 * Rows of the two sides whose values are equal then share just one key. Both sides number their
 * keys in `numbers`, whose width is VALUE_KEY_WIDTH. */
Stage *key_stage(Pipeline *pipeline, const Equation *equation, size_t side, Vars visible,
                 RowTable *numbers, Var key);

typedef enum {
    JOIN_INNER,
    JOIN_MINUS,
} JoinMode;

/* Joins with the rows of `table`, which is the plan of `node`. It runs when they are first needed,
 * and again only if the graph or a substituted variable of `node` has changed. */
Stage *hash_join_stage(Pipeline *pipeline, Pipeline *table, const Node *node, JoinMode mode,
                       Vars needed);

/* The same for a table that starts on distinct rows of some of the pipeline's variables, and gives
 * those too. It runs once for each such key; or, if it `may_forget`, seldom more. `mentioned` are
 * the variables that it reads. */
Stage *keyed_join_stage(Pipeline *pipeline, Pipeline *table, Vars mentioned, bool may_forget,
                        Vars needed);

Stage *bag_join_stage(Pipeline *pipeline, Bag *bag, Vars needed);
Stage *values_stage(Pipeline *pipeline, const Node *values, Vars needed);
Stage *service_stage(Pipeline *pipeline, const Node *node, Vars needed);

/* The next stages run pipelines of their own on the rows that they are fed. The caller plans those,
 * which are the stage's children, to give the stage's variables. */

Stage *union_stage(Pipeline *pipeline, const Node *node, Vars needed);

/* Its children give the same rows, and each starts with a stage that knows its fan-out. A row goes
 * to the one in which that is least. If `heavy_keys` is not empty there is one more child, which
 * takes the rows that bind those and whose least fan-out is great. */
Stage *intersect_stage(Pipeline *pipeline, size_t n_branches, Vars heavy_keys, Vars bound,
                       Vars needed);

/* Its two children give the same rows. A row goes to the first if its value for `var` equals only
 * itself. */
Stage *split_stage(Pipeline *pipeline, Var var, Vars bound, Vars needed);

/* Its child must also give `tag`, the number of a row in its batch; and nothing else if the
 * left join drops its matches. */
Stage *optional_stage(Pipeline *pipeline, const Node *left_join, Vars needed, Var *tag);

/* Its child starts with `sample` as the graph, to be planned on. */
Stage *graph_stage(Pipeline *pipeline, const Node *node, const Graph *sample, Vars needed);

/* The next stages act on all the rows of a run together. */

Stage *group_stage(Pipeline *pipeline, const Node *node, Vars needed);
Stage *sort_stage(Pipeline *pipeline, const Node *order, Vars needed);
Stage *distinct_stage(Pipeline *pipeline, Vars keys, Vars needed);
Stage *slice_stage(Pipeline *pipeline, const Node *slice, Vars needed);

/* Drops repeated rows for as long as that is cheap and pays. */
Stage *thin_stage(Pipeline *pipeline);

/* The next two give triples, in the three variables of `triple`. */

/* Instantiates the query's template. A triple may come more than once. */
Stage *construct_stage(Pipeline *pipeline, Vars triple);

/* The caller plans its child, which starts on subjects, to give the query's `about`. */
Stage *describe_stage(Pipeline *pipeline, Vars triple);
