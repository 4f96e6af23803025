#include "engine/path/matcher.h"

#include "engine/path/semi_join.h"
#include "engine/path/triple_scan.h"
#include "engine/path/walk/walker.h"

enum {
    NOT_A_VARIABLE = -1,
    PREFETCH_AHEAD = 8
};

struct Matcher {
    const Op *pattern;
    const MatchContext *context;
    Walker *walker; /* Does all the work for a path with state. */
    const char
        *terms[N_POSITIONS]; /* Each place has a term or a variable, but a path's predicate. */
    int variables[N_POSITIONS];
    size_t n_vars;
    Var vars[N_POSITIONS];
    TriplePosition first_places[N_POSITIONS]; /* For each variable. */
    bool substituted[N_POSITIONS];
    bool repeats; /* Some variable stands in two places. */
    bool
        idle[N_POSITIONS]; /* These two are from matcher_ignore_repeats(): a place is not wanted, */
    bool pools_rows;       /* and a match need not be given for each row that has it. */

    /* For the graph. */
    PathContext *scope;
    Id constants[N_POSITIONS];
    const Path *path;
    PathEvaluator *relation; /* Or, where the predicate is a variable, */
    TripleScan *triples;
    Membership *membership;
    Membership *ends[2]; /* The terms that it leads on from, forward and backward. */

    /* For the rows. */
    const Id *inputs[N_POSITIONS]; /* By place. */
    size_t n_rows;
    size_t next_row;
    bool streaming;     /* The row before `next_row` may have more matches than */
    MatchBatch pending; /* these. */
    bool one_is_enough; /* For that row. */
};

static void add_place(Matcher *matcher, TriplePosition place, VarOrTerm slot)
{
    matcher->terms[place] = slot.term;
    if (slot.term)
        return;
    size_t variable = 0;
    while (variable < matcher->n_vars && matcher->vars[variable] != slot.var)
        variable++;
    matcher->variables[place] = (int)variable;
    if (variable < matcher->n_vars) {
        matcher->repeats = true;
        return;
    }
    matcher->vars[matcher->n_vars] = slot.var;
    matcher->first_places[matcher->n_vars++] = place;
}

Matcher *matcher_new(const Op *pattern, const MatchContext *context)
{
    Matcher *matcher = g_new(Matcher, 1);
    *matcher =
        (Matcher){pattern, context, .variables = {NOT_A_VARIABLE, NOT_A_VARIABLE, NOT_A_VARIABLE}};
    if (pattern->stateful_path)
        matcher->walker = walker_new(pattern, context);
    add_place(matcher, SUBJECT, pattern->s);
    if (pattern->kind == OP_TRIPLE)
        add_place(matcher, PREDICATE, pattern->p);
    add_place(matcher, OBJECT, pattern->o);
    return matcher;
}

void matcher_free(Matcher *matcher)
{
    if (!matcher)
        return;
    walker_free(matcher->walker);
    path_context_free(matcher->scope);
    g_free(matcher);
}

size_t matcher_variables(const Matcher *matcher, const Var **vars)
{
    if (matcher->walker)
        return walker_variables(matcher->walker, vars);
    *vars = matcher->vars;
    return matcher->n_vars;
}

void matcher_substitute(Matcher *matcher, size_t variable)
{
    if (matcher->walker)
        walker_substitute(matcher->walker, variable);
    else
        matcher->substituted[variable] = true;
}

void matcher_ignore_repeats(Matcher *matcher, const bool *wanted, bool rows_matter)
{
    matcher->pools_rows = !rows_matter;
    for (TriplePosition place = SUBJECT; place < N_POSITIONS && !matcher->walker; place++)
        matcher->idle[place] =
            matcher->variables[place] != NOT_A_VARIABLE && !wanted[matcher->variables[place]];
}

void matcher_forget(Matcher *matcher)
{
    if (matcher->relation)
        path_evaluator_forget(matcher->relation);
}

static ActiveDomain universe_of(const Matcher *matcher)
{
    return matcher->pattern->over_terms ? DOMAIN_TERMS : DOMAIN_NODES;
}

void matcher_set_graph(Matcher *matcher, const Graph *graph)
{
    if (matcher->walker) {
        walker_set_graph(matcher->walker, graph);
        return;
    }
    if (matcher->scope && matcher->scope->graph == graph)
        return;
    const Op *pattern = matcher->pattern;
    path_context_free(matcher->scope);
    PathContext *scope = matcher->scope = path_context_new(matcher->context, graph);
    matcher->membership = matcher->ends[false] = matcher->ends[true] = NULL;
    matcher->n_rows = matcher->next_row = matcher->pending.count = 0;
    matcher->streaming = false;
    for (TriplePosition place = SUBJECT; place < N_POSITIONS; place++)
        if (matcher->terms[place])
            matcher->constants[place] = path_context_constant(scope, matcher->terms[place]);
    if (pattern->kind == OP_TRIPLE && (!pattern->p.term || pattern->view)) {
        matcher->triples = triple_scan_new(scope, pattern->view);
        return;
    }
    matcher->path =
        pattern->kind == OP_PATH ? pattern->path : path_link(scope->arena, pattern->p.term);
    matcher->relation = path_evaluator_new(scope, matcher->path, universe_of(matcher));
}

static double estimate_relation(Matcher *matcher, double distinct[N_POSITIONS])
{
    Id subject = matcher->constants[SUBJECT];
    Id object = matcher->constants[OBJECT];
    if (subject && object)
        return path_evaluator_link(matcher->relation)
                   ? path_evaluator_holds(matcher->relation, subject, object)
                   : 1;
    if (!subject && !object)
        return path_evaluator_estimate(matcher->relation, &distinct[SUBJECT], &distinct[OBJECT]);
    return distinct[SUBJECT] = distinct[OBJECT] = path_evaluator_estimate_from(
               matcher->relation, subject ? subject : object, !subject);
}

double matcher_estimate(Matcher *matcher, double *distinct)
{
    if (matcher->walker)
        return walker_estimate(matcher->walker, distinct);
    double by_place[N_POSITIONS] = {0};
    double count = matcher->triples
                       ? triple_scan_estimate(matcher->triples, matcher->constants, by_place)
                       : estimate_relation(matcher, by_place);
    for (TriplePosition place = SUBJECT; place < N_POSITIONS; place++) {
        int variable = matcher->variables[place];
        if (variable != NOT_A_VARIABLE && matcher->first_places[variable] != place)
            count = MIN(count, by_place[place]);
    }
    for (size_t i = 0; i < matcher->n_vars; i++)
        distinct[i] = MIN(by_place[matcher->first_places[i]], count);
    return count;
}

static Id given(const Matcher *matcher, const Id *const *inputs, TriplePosition place, size_t row)
{
    int variable = matcher->variables[place];
    if (variable == NOT_A_VARIABLE)
        return matcher->constants[place];
    return inputs[variable] ? inputs[variable][row] : NO_ID;
}

bool matcher_fan_out(Matcher *matcher, const Id *const *inputs, size_t n_rows, uint32_t *counts)
{
    const Link *link = matcher->relation ? path_evaluator_link(matcher->relation) : NULL;
    if (!link && !matcher->triples)
        return false;
    for (size_t row = 0; row < n_rows; row++) {
        Id subject = given(matcher, inputs, SUBJECT, row);
        Id object = given(matcher, inputs, OBJECT, row);
        size_t count = subject ? 1 : UINT32_MAX;
        if (!subject != !object)
            count = link ? link_fan_out(link, subject | object, !subject)
                         : triple_scan_fan_out(matcher->triples, subject | object, !subject);
        counts[row] = (uint32_t)MIN(count, UINT32_MAX);
    }
    return true;
}

void matcher_open(Matcher *matcher, const Id *const *inputs, size_t n_rows)
{
    if (matcher->walker) {
        walker_open(matcher->walker, inputs, n_rows);
        return;
    }
    for (TriplePosition place = SUBJECT; place < N_POSITIONS; place++) {
        int variable = matcher->variables[place];
        matcher->inputs[place] = variable == NOT_A_VARIABLE ? NULL : inputs[variable];
    }
    matcher->n_rows = n_rows;
    matcher->next_row = matcher->pending.count = 0;
    matcher->streaming = false;
}

static inline Id key_at(const Matcher *matcher, TriplePosition place, size_t row)
{
    return matcher->inputs[place] ? matcher->inputs[place][row] : matcher->constants[place];
}

static bool counts_as_constant(const Matcher *matcher, TriplePosition place, Id value)
{
    return matcher->terms[place] || (value && matcher->substituted[matcher->variables[place]]);
}

/* A path of length zero matches a constant that the graph lacks, but not such a value of a
 * variable, which a join would not find among its solutions (SPARQL 1.1, section 18.4). */
static bool may_start(const Matcher *matcher, Id subject, Id object)
{
    if (!path_evaluator_can_stay(matcher->relation) || (!subject && !object))
        return true;
    if (!matcher->pattern->over_terms && (counts_as_constant(matcher, SUBJECT, subject) ||
                                          counts_as_constant(matcher, OBJECT, object)))
        return true;
    return active_domain_has(universe_of(matcher), matcher->scope->graph, matcher->context->terms,
                             subject ? subject : object);
}

static Membership *membership_of(Matcher *matcher)
{
    bool anchor_is_object = matcher->terms[OBJECT] != NULL;
    if (!matcher->membership)
        matcher->membership =
            membership_new(matcher->scope, matcher->relation, matcher->path,
                           matcher->constants[near_end(anchor_is_object)], anchor_is_object);
    return matcher->membership;
}

static inline bool holds(Matcher *matcher, Id subject, Id object)
{
    if (!matcher->terms[SUBJECT] == !matcher->terms[OBJECT])
        return path_evaluator_holds(matcher->relation, subject, object);
    return membership_has(membership_of(matcher), matcher->terms[OBJECT] ? subject : object);
}

static bool leads_on(Matcher *matcher, Id term, bool backward)
{
    PathEvaluator *relation = matcher->relation;
    if (matcher->terms[near_end(backward)] || path_evaluator_link(relation) ||
        path_evaluator_can_stay(relation))
        return path_evaluator_leads_on(relation, term, backward);
    if (!matcher->ends[backward])
        matcher->ends[backward] =
            membership_new(matcher->scope, relation, matcher->path, NO_ID, !backward);
    return membership_has(matcher->ends[backward], term);
}

static void open_relation(Matcher *matcher, Id subject, Id object)
{
    PathEvaluator *relation = matcher->relation;
    bool searches = !path_evaluator_link(relation);
    bool backward = !subject;
    if (matcher->repeats)
        path_evaluator_open_loops(relation);
    else if (searches && !subject && !object && (matcher->idle[SUBJECT] || matcher->idle[OBJECT]))
        path_evaluator_open_ends(relation, !matcher->idle[SUBJECT]);
    else if (searches && matcher->pools_rows && matcher->idle[near_end(backward)])
        path_evaluator_open_onward(relation, subject | object, backward);
    else
        path_evaluator_open(relation, subject, object);
}

static bool wants_a_free_place(const Matcher *matcher, const Id key[N_POSITIONS])
{
    for (TriplePosition place = SUBJECT; place < N_POSITIONS; place++)
        if (!key[place] && matcher->variables[place] != NOT_A_VARIABLE && !matcher->idle[place])
            return true;
    return false;
}

static void start_row(Matcher *matcher, size_t row)
{
    Id subject = key_at(matcher, SUBJECT, row);
    Id object = key_at(matcher, OBJECT, row);
    const Id key[] = {subject, key_at(matcher, PREDICATE, row), object};
    matcher->one_is_enough = !wants_a_free_place(matcher, key);
    if (matcher->triples) {
        triple_scan_open(matcher->triples, key);
        matcher->streaming = true;
    } else if (!may_start(matcher, subject, object)) {
        return;
    } else if (subject && object) {
        matcher->pending =
            (MatchBatch){holds(matcher, subject, object), .values = {subject, 0, object}};
    } else if ((subject || object) && matcher->one_is_enough) {
        matcher->pending = (MatchBatch){leads_on(matcher, subject | object, !subject),
                                        .values = {subject, 0, object}};
    } else {
        open_relation(matcher, subject, object);
        matcher->streaming = true;
    }
}

/* Where the matches go. */
typedef struct {
    uint32_t *rows;
    Id *columns[N_POSITIONS]; /* By place; NULL where none is wanted. */
    size_t count;
    size_t capacity;
} Output;

static inline void fill(Id *to, Id value, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = value;
}

static void skip(MatchBatch *matches, size_t count)
{
    matches->count -= count;
    for (TriplePosition place = SUBJECT; place < N_POSITIONS; place++)
        if (matches->columns[place])
            matches->columns[place] += count;
}

static void give(Matcher *matcher, Output *output, size_t count)
{
    const MatchBatch *pending = &matcher->pending;
    if (output->rows)
        fill(output->rows + output->count, (Id)matcher->next_row - 1, count);
    for (TriplePosition place = SUBJECT; place < N_POSITIONS; place++) {
        if (!output->columns[place])
            continue;
        Id *to = output->columns[place] + output->count;
        if (pending->columns[place])
            memcpy(to, pending->columns[place], count * sizeof(Id));
        else
            fill(to, pending->values[place], count);
    }
    output->count += count;
    skip(&matcher->pending, count);
}

static bool agrees_with_itself(const Matcher *matcher)
{
    for (TriplePosition place = PREDICATE; place < N_POSITIONS; place++) {
        int variable = matcher->variables[place];
        if (variable != NOT_A_VARIABLE &&
            match_batch_get(&matcher->pending, place, 0) !=
                match_batch_get(&matcher->pending, matcher->first_places[variable], 0))
            return false;
    }
    return true;
}

static void give_pending(Matcher *matcher, Output *output)
{
    bool checks = matcher->repeats && !matcher->relation;
    if (checks && !agrees_with_itself(matcher)) {
        skip(&matcher->pending, 1);
    } else if (matcher->one_is_enough) {
        give(matcher, output, 1);
        matcher->pending.count = 0;
        matcher->streaming = false;
    } else {
        give(matcher, output,
             checks ? 1 : MIN(matcher->pending.count, output->capacity - output->count));
    }
}

static inline void give_pair(Output *output, size_t row, Id subject, Id object)
{
    if (output->rows)
        output->rows[output->count] = (uint32_t)row;
    if (output->columns[SUBJECT])
        output->columns[SUBJECT][output->count] = subject;
    if (output->columns[OBJECT])
        output->columns[OBJECT][output->count] = object;
}

/* The hottest loops of a join follow. Each takes rows while they are of its kind and fit. */

static void test_members(Matcher *matcher, Output *output)
{
    const FrozenSet *members = matcher->membership->members;
    const Id *terms = matcher->inputs[matcher->first_places[0]];
    size_t row = matcher->next_row;
    for (; row < matcher->n_rows && terms[row] && output->count < output->capacity; row++) {
        give_pair(output, row, terms[row], terms[row]);
        output->count += frozen_set_has(members, terms[row]);
    }
    matcher->next_row = row;
}

static void follow_link(Matcher *matcher, Link *link, Output *output)
{
    bool backward = !matcher->inputs[SUBJECT];
    const Id *near = matcher->inputs[near_end(backward)];
    const Id *far = matcher->inputs[far_end(backward)];
    const Step *step = link_step(link, backward);
    bool far_is_idle = matcher->idle[far_end(backward)];
    size_t row = matcher->next_row;
    for (; row < matcher->n_rows && near[row] && output->count < output->capacity; row++) {
        if (row + 2 * PREFETCH_AHEAD < matcher->n_rows && step->n_lanes) {
            step_prefetch(step, near[row + 2 * PREFETCH_AHEAD], 0);
            step_prefetch(step, near[row + PREFETCH_AHEAD], 1);
        }
        Ids ends = far && far[row] ? (Ids){&far[row], link_holds(link, near[row], far[row])}
                   : far_is_idle   ? (Ids){&near[row], link_fan_out(link, near[row], backward) > 0}
                                   : link_from(link, near[row], backward);
        if (ends.count > output->capacity - output->count)
            break;
        for (size_t i = 0; i < ends.count; i++, output->count++)
            give_pair(output, row, backward ? ends.ids[i] : near[row],
                      backward ? near[row] : ends.ids[i]);
    }
    matcher->next_row = row;
}

static void take_easy_rows(Matcher *matcher, Output *output)
{
    if (matcher->triples || (!matcher->inputs[SUBJECT] && !matcher->inputs[OBJECT]))
        return;
    Link *link = path_evaluator_link(matcher->relation);
    if (matcher->membership && matcher->membership->members && !matcher->pattern->over_terms)
        test_members(matcher, output);
    else if (link && !matcher->terms[SUBJECT] && !matcher->terms[OBJECT])
        follow_link(matcher, link, output);
}

static void find_more(Matcher *matcher, Output *output)
{
    if (matcher->streaming) {
        matcher->streaming = matcher->triples
                                 ? triple_scan_next(matcher->triples, &matcher->pending)
                                 : path_evaluator_next(matcher->relation, &matcher->pending);
        if (!matcher->streaming)
            matcher->pending.count = 0;
        return;
    }
    take_easy_rows(matcher, output);
    if (matcher->next_row < matcher->n_rows && output->count < output->capacity)
        start_row(matcher, matcher->next_row++);
}

size_t matcher_next(Matcher *matcher, uint32_t *rows, Id *const *outputs, size_t capacity)
{
    if (matcher->walker)
        return walker_next(matcher->walker, rows, outputs, capacity);
    Output output = {.rows = rows, .capacity = capacity};
    for (size_t i = 0; i < matcher->n_vars; i++)
        output.columns[matcher->first_places[i]] = outputs[i];
    size_t first_row = matcher->next_row;
    while (output.count < capacity && path_context_spend(matcher->scope, 1)) {
        if (matcher->pending.count)
            give_pending(matcher, &output);
        else if (matcher->streaming || matcher->next_row < matcher->n_rows)
            find_more(matcher, &output);
        else
            break;
    }
    size_t work = output.count + (matcher->next_row - first_row) * LOOKUP_WORK;
    return path_context_spend(matcher->scope, work) ? output.count : 0;
}
