#include "engine/path/matcher.h"

#include "engine/path/cache_key.h"
#include "engine/path/matcher_state.h"
#include "engine/store/set_cache.h"

static void add_position(Matcher *matcher, TriplePosition position, VarOrTerm item)
{
    matcher->terms[position] = item.term;
    if (item.term)
        return;
    size_t variable = 0;
    while (variable < matcher->n_vars && matcher->vars[variable] != item.var)
        variable++;
    matcher->variables[position] = (int)variable;
    if (variable < matcher->n_vars) {
        matcher->repeats_variable = true;
        return;
    }
    matcher->vars[matcher->n_vars] = item.var;
    matcher->first_positions[matcher->n_vars++] = position;
}

Matcher *matcher_new(const Op *pattern, const MatchContext *match_context)
{
    Matcher *matcher = g_new(Matcher, 1);
    *matcher = (Matcher){pattern, match_context,
                         .variables = {NOT_A_VARIABLE, NOT_A_VARIABLE, NOT_A_VARIABLE}};
    if (pattern->stateful_path)
        matcher->stateful = stateful_matcher_new(pattern, match_context);
    add_position(matcher, SUBJECT, pattern->s);
    if (pattern->kind == OP_TRIPLE)
        add_position(matcher, PREDICATE, pattern->p);
    add_position(matcher, OBJECT, pattern->o);
    return matcher;
}

void matcher_free(Matcher *matcher)
{
    if (!matcher)
        return;
    stateful_matcher_free(matcher->stateful);
    path_context_free(matcher->context);
    g_free(matcher);
}

size_t matcher_variables(const Matcher *matcher, const Var **vars)
{
    if (matcher->stateful)
        return stateful_matcher_variables(matcher->stateful, vars);
    *vars = matcher->vars;
    return matcher->n_vars;
}

void matcher_substitute(Matcher *matcher, size_t variable)
{
    if (matcher->stateful)
        stateful_matcher_substitute(matcher->stateful, variable);
    else
        matcher->substituted[variable] = true;
}

void matcher_ignore_repeats(Matcher *matcher, const bool *wanted, bool rows_matter)
{
    matcher->distinct_across_rows = !rows_matter;
    for (TriplePosition position = SUBJECT; position < N_POSITIONS && !matcher->stateful;
         position++)
        matcher->unwanted[position] =
            matcher->variables[position] != NOT_A_VARIABLE && !wanted[matcher->variables[position]];
}

void matcher_forget(Matcher *matcher)
{
    if (matcher->evaluator)
        path_evaluator_reset_incremental(matcher->evaluator);
}

static AliasExpansion *start_aliases(Matcher *matcher)
{
    TriplePosition leaders[N_POSITIONS];
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        int variable = matcher->variables[position];
        leaders[position] =
            variable == NOT_A_VARIABLE ? position : matcher->first_positions[variable];
    }
    return alias_expansion_new(matcher->context, leaders, matcher->unwanted);
}

void matcher_set_graph(Matcher *matcher, const Graph *graph)
{
    if (matcher->stateful) {
        stateful_matcher_set_graph(matcher->stateful, graph);
        return;
    }
    if (matcher->context && matcher->context->graph == graph)
        return;
    path_context_free(matcher->context);
    PathContext *context = matcher->context = path_context_new(matcher->match_context, graph);
    const Op *pattern = matcher->rewritten = path_context_rewrite(context, matcher->pattern);
    matcher->evaluator = NULL;
    matcher->triples = NULL;
    matcher->semi_join = matcher->exists_joins[false] = matcher->exists_joins[true] = NULL;
    matcher->n_rows = matcher->next_row = matcher->pending.count = 0;
    matcher->streaming = matcher->expanding = false;
    matcher->aliases = matcher->pattern->kind == OP_TRIPLE ? start_aliases(matcher) : NULL;
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++)
        if (matcher->terms[position])
            matcher->constants[position] = path_context_constant(context, matcher->terms[position]);
    if (pattern->kind == OP_TRIPLE && (!pattern->p.term || pattern->view)) {
        matcher->triples = triple_scan_new(context, pattern->view);
        return;
    }
    matcher->path =
        pattern->kind == OP_PATH ? pattern->path : path_link(context->arena, pattern->p.term);
    matcher->evaluator = path_evaluator_new(context, matcher->path, matcher_domain(matcher));
}

IndexScan *matcher_index_scan(const Matcher *matcher)
{
    return matcher->evaluator && !matcher->aliases ? path_evaluator_index_scan(matcher->evaluator)
                                                   : NULL;
}

/* An estimate samples a search. That of a compiled definition is kept as a statistic of the graph,
 * since the search may cost more than the rest of a selective query. */
static double estimate_anchored(Matcher *matcher, Id anchor, bool anchor_is_object)
{
    PathContext *context = matcher->context;
    const char *path_key = matcher->rewritten->path_key;
    if (!path_key || path_evaluator_index_scan(matcher->evaluator))
        return path_evaluator_estimate_from(matcher->evaluator, anchor, anchor_is_object);
    const char *key = anchored_cache_key(context->arena, matcher->path, path_key,
                                         dict_text(context->terms, anchor).data, anchor_is_object);
    double count;
    if (set_cache_find_estimate(context->graph->cache, key, &count))
        return count;
    count = path_evaluator_estimate_from(matcher->evaluator, anchor, anchor_is_object);
    if (!context->stopped)
        set_cache_add_estimate(context->graph->cache, key, count);
    return count;
}

static double estimate_path(Matcher *matcher, const Id key[N_POSITIONS],
                            double distinct[N_POSITIONS])
{
    Id subject = key[SUBJECT];
    Id object = key[OBJECT];
    if (subject && object)
        return path_evaluator_index_scan(matcher->evaluator)
                   ? path_evaluator_holds(matcher->evaluator, subject, object)
                   : 1;
    if (!subject && !object)
        return path_evaluator_estimate(matcher->evaluator, &distinct[SUBJECT], &distinct[OBJECT]);
    return distinct[SUBJECT] = distinct[OBJECT] =
               estimate_anchored(matcher, subject ? subject : object, !subject);
}

double matcher_estimate(Matcher *matcher, double *distinct)
{
    if (matcher->stateful)
        return stateful_matcher_estimate(matcher->stateful, distinct);
    double by_position[N_POSITIONS] = {0};
    Id key[N_POSITIONS];
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++)
        key[position] = matcher_stored_id(matcher, matcher->constants[position]);
    double count = matcher->triples ? triple_scan_estimate(matcher->triples, key, by_position)
                                    : estimate_path(matcher, key, by_position);
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        int variable = matcher->variables[position];
        if (variable != NOT_A_VARIABLE && matcher->first_positions[variable] != position)
            count = MIN(count, by_position[position]);
    }
    for (size_t i = 0; i < matcher->n_vars; i++)
        distinct[i] = MIN(by_position[matcher->first_positions[i]], count);
    return count;
}

static Id given(const Matcher *matcher, const Id *const *inputs, TriplePosition position,
                size_t row)
{
    int variable = matcher->variables[position];
    if (variable == NOT_A_VARIABLE)
        return matcher->constants[position];
    return inputs[variable] ? inputs[variable][row] : NO_ID;
}

bool matcher_fan_out(Matcher *matcher, const Id *const *inputs, size_t n_rows, uint32_t *counts)
{
    const IndexScan *scan =
        matcher->evaluator ? path_evaluator_index_scan(matcher->evaluator) : NULL;
    if (!scan && !matcher->triples)
        return false;
    for (size_t row = 0; row < n_rows; row++) {
        Id subject = matcher_stored_id(matcher, given(matcher, inputs, SUBJECT, row));
        Id object = matcher_stored_id(matcher, given(matcher, inputs, OBJECT, row));
        size_t count = subject ? 1 : UINT32_MAX;
        if (!subject != !object)
            count = scan ? index_scan_fan_out(scan, subject | object, !subject)
                         : triple_scan_fan_out(matcher->triples, subject | object, !subject);
        counts[row] = (uint32_t)MIN(count, UINT32_MAX);
    }
    return true;
}
