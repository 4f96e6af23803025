#include "engine/path/stateful/stateful_matcher.h"

#include "engine/path/stateful/path_search.h"
#include "engine/store/active_domain.h"

#include <math.h>

enum {
    NOT_A_VARIABLE = -1
};

struct StatefulMatcher {
    const Op *pattern;
    const MatchContext *match_context;
    VarSet step_vars; /* The variables in the steps. */
    VarSet vars;      /* `step_vars` first, then any others. */
    int ends[N_POSITIONS];
    int path_value;
    bool *substituted;

    /* For the graph. */
    PathContext *context;
    const Op *rewritten; /* What stands for `pattern` on this graph. */
    Id constants[N_POSITIONS];
    PathSearch *searches[2]; /* Forward and backward, each made on first use. */
    IdSet *nodes;            /* Made on first use. */

    /* For the rows. */
    const Id **inputs;
    size_t n_rows;
    size_t next_row;
    Id given[N_POSITIONS]; /* The ends of the row before `next_row`. */
    bool backward;
    Ids sources;        /* The sources that this row has yet to search from. */
    PathSearch *search; /* NULL between two sources. */
    Id source;
    Id target; /* The far end, or NO_ID. */
    uint32_t next_answer;
    Id *values; /* One match. */
};

static int add_variable(VarSet *vars, Var var)
{
    varset_add(vars, var);
    int at = 0;
    while (vars->vars[at] != var)
        at++;
    return at;
}

StatefulMatcher *stateful_matcher_new(const Op *pattern, const MatchContext *match_context)
{
    StatefulMatcher *matcher = g_new(StatefulMatcher, 1);
    *matcher = (StatefulMatcher){pattern, match_context};
    VarSet *vars = &matcher->vars;
    varset_add_path(&matcher->step_vars, pattern->stateful_path);
    varset_add_all(vars, matcher->step_vars.vars, matcher->step_vars.count);
    matcher->ends[SUBJECT] = pattern->s.term ? NOT_A_VARIABLE : add_variable(vars, pattern->s.var);
    matcher->ends[OBJECT] = pattern->o.term ? NOT_A_VARIABLE : add_variable(vars, pattern->o.var);
    matcher->path_value = pattern->binds_path ? add_variable(vars, pattern->var) : NOT_A_VARIABLE;
    matcher->substituted = g_new0(bool, vars->count);
    matcher->inputs = g_new0(const Id *, vars->count);
    matcher->values = g_new0(Id, vars->count);
    return matcher;
}

void stateful_matcher_free(StatefulMatcher *matcher)
{
    if (!matcher)
        return;
    path_context_free(matcher->context);
    varset_clear(&matcher->step_vars);
    varset_clear(&matcher->vars);
    g_free(matcher->substituted);
    g_free(matcher->inputs);
    g_free(matcher->values);
    g_free(matcher);
}

size_t stateful_matcher_variables(const StatefulMatcher *matcher, const Var **vars)
{
    *vars = matcher->vars.vars;
    return matcher->vars.count;
}

void stateful_matcher_substitute(StatefulMatcher *matcher, size_t variable)
{
    matcher->substituted[variable] = true;
}

static void stop(StatefulMatcher *matcher)
{
    matcher->n_rows = matcher->next_row = matcher->sources.count = 0;
    matcher->search = NULL;
}

void stateful_matcher_set_graph(StatefulMatcher *matcher, const Graph *graph)
{
    if (matcher->context && matcher->context->graph == graph)
        return;
    const Op *pattern = matcher->pattern;
    path_context_free(matcher->context);
    PathContext *context = matcher->context = path_context_new(matcher->match_context, graph);
    matcher->rewritten = path_context_rewrite(context, pattern);
    matcher->searches[false] = matcher->searches[true] = NULL;
    matcher->nodes = NULL;
    matcher->constants[SUBJECT] =
        pattern->s.term ? path_context_constant(context, pattern->s.term) : NO_ID;
    matcher->constants[OBJECT] =
        pattern->o.term ? path_context_constant(context, pattern->o.term) : NO_ID;
    stop(matcher);
}

/* A guess that puts a search from a constant early in a plan, and one between variables late. */
double stateful_matcher_estimate(StatefulMatcher *matcher, double *distinct)
{
    double nodes = (double)active_domain_size_bound(matcher->context->graph);
    int n_free = !matcher->constants[SUBJECT] + !matcher->constants[OBJECT];
    double count = n_free == 2 ? nodes * sqrt(nodes) : n_free ? sqrt(nodes) : 1;
    for (size_t i = 0; i < matcher->vars.count; i++)
        distinct[i] = (int)i == matcher->path_value ? count : MIN(count, nodes);
    return count;
}

void stateful_matcher_open(StatefulMatcher *matcher, const Id *const *inputs, size_t n_rows)
{
    stop(matcher);
    for (size_t i = 0; i < matcher->vars.count; i++)
        matcher->inputs[i] = inputs[i];
    matcher->n_rows = n_rows;
}

/* The variable's value in the current row. */
static Id input(const StatefulMatcher *matcher, int variable)
{
    return variable != NOT_A_VARIABLE && matcher->inputs[variable]
               ? matcher->inputs[variable][matcher->next_row - 1]
               : NO_ID;
}

static bool counts_as_constant(const StatefulMatcher *matcher, TriplePosition end)
{
    return matcher->constants[end] ||
           (matcher->given[end] && matcher->substituted[matcher->ends[end]]);
}

/* It starts from a constant if it can, since all rows then share one search. */
static void start_row(StatefulMatcher *matcher)
{
    Id *given = matcher->given;
    matcher->next_row++;
    for (TriplePosition end = SUBJECT; end < N_POSITIONS; end += OBJECT - SUBJECT)
        given[end] = matcher->constants[end] | input(matcher, matcher->ends[end]);
    matcher->backward =
        given[OBJECT] &&
        (!given[SUBJECT] || (matcher->constants[OBJECT] && !matcher->constants[SUBJECT]));
    matcher->sources = (Ids){&given[near_end(matcher->backward)], 1};
    if (*matcher->sources.ids)
        return;
    if (!matcher->nodes) {
        matcher->nodes = path_context_new_set(matcher->context);
        active_domain_collect(DOMAIN_NODES, matcher->context->graph, matcher->match_context->terms,
                              matcher->nodes);
    }
    matcher->sources = (Ids){matcher->nodes->list.ids, matcher->nodes->list.count};
}

static void start_source(StatefulMatcher *matcher)
{
    bool backward = matcher->backward;
    if (!matcher->searches[backward])
        matcher->searches[backward] =
            path_search_new(matcher->context, matcher->rewritten, &matcher->step_vars, backward);
    matcher->search = matcher->searches[backward];
    matcher->source = *matcher->sources.ids++;
    matcher->sources.count--;
    bool loops =
        matcher->ends[SUBJECT] != NOT_A_VARIABLE && matcher->ends[SUBJECT] == matcher->ends[OBJECT];
    matcher->target = loops ? matcher->source : matcher->given[far_end(backward)];
    matcher->next_answer = 0;
    path_search_start(matcher->search, matcher->source,
                      counts_as_constant(matcher, SUBJECT) || counts_as_constant(matcher, OBJECT) ||
                          active_domain_has(DOMAIN_NODES, matcher->context->graph,
                                            matcher->match_context->terms, matcher->source));
}

/* The next answer from this source, or NO_TUPLE. With no variables in the path, a target has one
 * answer at most, which is looked up. */
static uint32_t next_answer(StatefulMatcher *matcher)
{
    const TupleTable *answers = path_search_answers(matcher->search);
    if (!matcher->target || matcher->step_vars.count)
        return matcher->next_answer < answers->count || path_search_advance(matcher->search)
                   ? matcher->next_answer++
                   : NO_TUPLE;
    if (matcher->next_answer++)
        return NO_TUPLE;
    while (tuple_table_find(answers, &matcher->target) == NO_TUPLE &&
           path_search_advance(matcher->search))
        continue;
    return tuple_table_find(answers, &matcher->target);
}

static Id intern_path_value(StatefulMatcher *matcher, uint32_t answer)
{
    Dict *terms = matcher->match_context->terms;
    Ids path_value = path_search_value(matcher->search, answer);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < path_value.count; i++) {
        span_append(text, span_of(i ? " " : ""));
        span_append(text, dict_text(terms, path_value.ids[i]));
    }
    g_autoptr(GString) literal = g_string_new(NULL);
    term_append_literal(literal, (Span){text->str, text->len}, span_of(""), span_of(""));
    return dict_intern(terms, (Span){literal->str, literal->len}, matcher->match_context->budget);
}

/* Gives a variable of the match a value, unless it has another. */
static bool unify(StatefulMatcher *matcher, int variable, Id value)
{
    if (variable == NOT_A_VARIABLE || !value)
        return true;
    Id *known = &matcher->values[variable];
    if (!*known)
        *known = value;
    return *known == value;
}

/* Sets `values` to the answer joined with the current row, if the two agree. */
static bool join_answer(StatefulMatcher *matcher, uint32_t answer, Id *const *outputs)
{
    const Id *found = tuple_table_get(path_search_answers(matcher->search), answer);
    for (size_t i = 0; i < matcher->vars.count; i++)
        matcher->values[i] = input(matcher, (int)i);
    bool agrees = (!matcher->target || found[0] == matcher->target) &&
                  unify(matcher, matcher->ends[near_end(matcher->backward)], matcher->source) &&
                  unify(matcher, matcher->ends[far_end(matcher->backward)], found[0]);
    for (size_t i = 0; agrees && i < matcher->step_vars.count; i++)
        agrees = unify(matcher, (int)i, found[1 + i]);
    int path_value = matcher->path_value;
    if (agrees && path_value != NOT_A_VARIABLE &&
        (outputs[path_value] || matcher->values[path_value]))
        return unify(matcher, path_value, intern_path_value(matcher, answer));
    return agrees;
}

size_t stateful_matcher_next(StatefulMatcher *matcher, uint32_t *rows, Id *const *outputs,
                             size_t capacity)
{
    size_t count = 0;
    while (count < capacity && path_context_spend(matcher->context, LOOKUP_WORK)) {
        uint32_t answer = matcher->search ? next_answer(matcher) : NO_TUPLE;
        if (answer == NO_TUPLE) {
            matcher->search = NULL;
            if (matcher->sources.count)
                start_source(matcher);
            else if (matcher->next_row < matcher->n_rows)
                start_row(matcher);
            else
                break;
        } else if (join_answer(matcher, answer, outputs)) {
            for (size_t i = 0; i < matcher->vars.count; i++)
                if (outputs[i])
                    outputs[i][count] = matcher->values[i];
            if (rows)
                rows[count] = (uint32_t)matcher->next_row - 1;
            count++;
        }
    }
    return budget_ok(matcher->match_context->budget) ? count : 0;
}
