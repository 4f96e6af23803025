#include "engine/path/walk/walker.h"

#include "engine/path/walk/walk.h"
#include "engine/store/active_domain.h"

#include <math.h>

enum {
    NOT_A_VARIABLE = -1
};

struct Walker {
    const Op *pattern;
    const MatchContext *context;
    VarSet own;  /* The variables in the steps. */
    VarSet vars; /* Those first, then any others. */
    int ends[N_POSITIONS];
    int trace;
    bool *substituted;

    /* For the graph. */
    PathContext *scope;
    Id constants[N_POSITIONS];
    Walk *walks[2]; /* Forward and backward, each made on first use. */
    IdSet *nodes;   /* Made on first use. */

    /* For the rows. */
    const Id **inputs;
    size_t n_rows;
    size_t next_row;
    Id given[N_POSITIONS]; /* The ends of the row before `next_row`. */
    bool backward;
    Ids sources; /* Those that it has yet to start from. */
    Walk *walk;  /* NULL between two sources. */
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

Walker *walker_new(const Op *pattern, const MatchContext *context)
{
    Walker *walker = g_new(Walker, 1);
    *walker = (Walker){pattern, context};
    VarSet *vars = &walker->vars;
    varset_add_path(&walker->own, pattern->stateful_path);
    varset_add_all(vars, walker->own.vars, walker->own.count);
    walker->ends[SUBJECT] = pattern->s.term ? NOT_A_VARIABLE : add_variable(vars, pattern->s.var);
    walker->ends[OBJECT] = pattern->o.term ? NOT_A_VARIABLE : add_variable(vars, pattern->o.var);
    walker->trace = pattern->binds_path ? add_variable(vars, pattern->var) : NOT_A_VARIABLE;
    walker->substituted = g_new0(bool, vars->count);
    walker->inputs = g_new0(const Id *, vars->count);
    walker->values = g_new0(Id, vars->count);
    return walker;
}

void walker_free(Walker *walker)
{
    if (!walker)
        return;
    path_context_free(walker->scope);
    varset_clear(&walker->own);
    varset_clear(&walker->vars);
    g_free(walker->substituted);
    g_free(walker->inputs);
    g_free(walker->values);
    g_free(walker);
}

size_t walker_variables(const Walker *walker, const Var **vars)
{
    *vars = walker->vars.vars;
    return walker->vars.count;
}

void walker_substitute(Walker *walker, size_t variable)
{
    walker->substituted[variable] = true;
}

static void stop(Walker *walker)
{
    walker->n_rows = walker->next_row = walker->sources.count = 0;
    walker->walk = NULL;
}

void walker_set_graph(Walker *walker, const Graph *graph)
{
    if (walker->scope && walker->scope->graph == graph)
        return;
    const Op *pattern = walker->pattern;
    path_context_free(walker->scope);
    PathContext *scope = walker->scope = path_context_new(walker->context, graph);
    walker->walks[false] = walker->walks[true] = NULL;
    walker->nodes = NULL;
    walker->constants[SUBJECT] =
        pattern->s.term ? path_context_constant(scope, pattern->s.term) : NO_ID;
    walker->constants[OBJECT] =
        pattern->o.term ? path_context_constant(scope, pattern->o.term) : NO_ID;
    stop(walker);
}

/* A guess that puts a walk from a constant early in a plan, and one between variables late. */
double walker_estimate(Walker *walker, double *distinct)
{
    double nodes = (double)active_domain_size_bound(walker->scope->graph);
    int n_free = !walker->constants[SUBJECT] + !walker->constants[OBJECT];
    double count = n_free == 2 ? nodes * sqrt(nodes) : n_free ? sqrt(nodes) : 1;
    for (size_t i = 0; i < walker->vars.count; i++)
        distinct[i] = (int)i == walker->trace ? count : MIN(count, nodes);
    return count;
}

void walker_open(Walker *walker, const Id *const *inputs, size_t n_rows)
{
    stop(walker);
    for (size_t i = 0; i < walker->vars.count; i++)
        walker->inputs[i] = inputs[i];
    walker->n_rows = n_rows;
}

/* The variable's value in the current row. */
static Id input(const Walker *walker, int variable)
{
    return variable != NOT_A_VARIABLE && walker->inputs[variable]
               ? walker->inputs[variable][walker->next_row - 1]
               : NO_ID;
}

static bool counts_as_constant(const Walker *walker, TriplePosition end)
{
    return walker->constants[end] || (walker->given[end] && walker->substituted[walker->ends[end]]);
}

/* It starts from a constant if it can, since all rows then share one walk. */
static void start_row(Walker *walker)
{
    Id *given = walker->given;
    walker->next_row++;
    for (TriplePosition end = SUBJECT; end < N_POSITIONS; end += OBJECT - SUBJECT)
        given[end] = walker->constants[end] | input(walker, walker->ends[end]);
    walker->backward =
        given[OBJECT] &&
        (!given[SUBJECT] || (walker->constants[OBJECT] && !walker->constants[SUBJECT]));
    walker->sources = (Ids){&given[near_end(walker->backward)], 1};
    if (*walker->sources.ids)
        return;
    if (!walker->nodes) {
        walker->nodes = path_context_new_set(walker->scope);
        active_domain_collect(DOMAIN_NODES, walker->scope->graph, walker->context->terms,
                              walker->nodes);
    }
    walker->sources = (Ids){walker->nodes->list.ids, walker->nodes->list.count};
}

static void start_source(Walker *walker)
{
    bool backward = walker->backward;
    if (!walker->walks[backward])
        walker->walks[backward] = walk_new(walker->scope, walker->pattern, &walker->own, backward);
    walker->walk = walker->walks[backward];
    walker->source = *walker->sources.ids++;
    walker->sources.count--;
    bool loops =
        walker->ends[SUBJECT] != NOT_A_VARIABLE && walker->ends[SUBJECT] == walker->ends[OBJECT];
    walker->target = loops ? walker->source : walker->given[far_end(backward)];
    walker->next_answer = 0;
    walk_start(walker->walk, walker->source,
               counts_as_constant(walker, SUBJECT) || counts_as_constant(walker, OBJECT) ||
                   active_domain_has(DOMAIN_NODES, walker->scope->graph, walker->context->terms,
                                     walker->source));
}

/* The next answer from this source, or NO_TUPLE. With no variables in the path, a target has one
 * answer at most, which is looked up. */
static uint32_t next_answer(Walker *walker)
{
    const Tuples *answers = walk_answers(walker->walk);
    if (!walker->target || walker->own.count)
        return walker->next_answer < answers->count || walk_on(walker->walk) ? walker->next_answer++
                                                                             : NO_TUPLE;
    if (walker->next_answer++)
        return NO_TUPLE;
    while (tuples_find(answers, &walker->target) == NO_TUPLE && walk_on(walker->walk))
        continue;
    return tuples_find(answers, &walker->target);
}

static Id trace_term(Walker *walker, uint32_t answer)
{
    Dict *terms = walker->context->terms;
    Ids trace = walk_trace(walker->walk, answer);
    g_autoptr(GString) text = g_string_new(NULL);
    for (size_t i = 0; i < trace.count; i++) {
        span_append(text, span_of(i ? " " : ""));
        span_append(text, dict_text(terms, trace.ids[i]));
    }
    g_autoptr(GString) literal = g_string_new(NULL);
    term_append_literal(literal, (Span){text->str, text->len}, span_of(""), span_of(""));
    return dict_intern(terms, (Span){literal->str, literal->len}, walker->context->budget);
}

/* Gives a variable of the match a value, unless it has another. */
static bool unify(Walker *walker, int variable, Id value)
{
    if (variable == NOT_A_VARIABLE || !value)
        return true;
    Id *known = &walker->values[variable];
    if (!*known)
        *known = value;
    return *known == value;
}

/* Sets `values` to the answer joined with the current row, if the two agree. */
static bool join_answer(Walker *walker, uint32_t answer, Id *const *outputs)
{
    const Id *found = tuples_get(walk_answers(walker->walk), answer);
    for (size_t i = 0; i < walker->vars.count; i++)
        walker->values[i] = input(walker, (int)i);
    bool agrees = (!walker->target || found[0] == walker->target) &&
                  unify(walker, walker->ends[near_end(walker->backward)], walker->source) &&
                  unify(walker, walker->ends[far_end(walker->backward)], found[0]);
    for (size_t i = 0; agrees && i < walker->own.count; i++)
        agrees = unify(walker, (int)i, found[1 + i]);
    int trace = walker->trace;
    if (agrees && trace != NOT_A_VARIABLE && (outputs[trace] || walker->values[trace]))
        return unify(walker, trace, trace_term(walker, answer));
    return agrees;
}

size_t walker_next(Walker *walker, uint32_t *rows, Id *const *outputs, size_t capacity)
{
    size_t count = 0;
    while (count < capacity && path_context_spend(walker->scope, LOOKUP_WORK)) {
        uint32_t answer = walker->walk ? next_answer(walker) : NO_TUPLE;
        if (answer == NO_TUPLE) {
            walker->walk = NULL;
            if (walker->sources.count)
                start_source(walker);
            else if (walker->next_row < walker->n_rows)
                start_row(walker);
            else
                break;
        } else if (join_answer(walker, answer, outputs)) {
            for (size_t i = 0; i < walker->vars.count; i++)
                if (outputs[i])
                    outputs[i][count] = walker->values[i];
            if (rows)
                rows[count] = (uint32_t)walker->next_row - 1;
            count++;
        }
    }
    return budget_ok(walker->context->budget) ? count : 0;
}
