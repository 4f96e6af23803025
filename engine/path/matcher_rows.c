/* The probe side of an index nested-loop join: extends each input row by the pattern's matches.
 *
 * A row costs one probe, which is an index lookup or a search, plus its output. The matches of a
 * row may span several output batches. Two vectorised loops take the commonest rows: lookups in
 * an index scan, with prefetching, and probes of a semi-join's set.
 *
 * Example: for `?x :knows ?y` and the input column ?x = (:a, :b), where only :a knows anybody,
 * the output is the rows (0, 0) with ?y = (:c, :d). */
#include "engine/path/matcher.h"

#include "engine/algebra/path_parts.h"
#include "engine/path/matcher_state.h"

enum {
    PREFETCH_AHEAD = 8
};

/* Passes the rows' bindings to the relations that are evaluated on demand. */
static void prefetch_rows(Matcher *matcher)
{
    bool backward = !matcher->inputs[SUBJECT] && !matcher->terms[SUBJECT];
    TriplePosition end = near_end(backward);
    Ids terms = {matcher->inputs[end], matcher->n_rows};
    if (!terms.ids || terms.count < 2 || (matcher->semi_join && matcher->semi_join->members))
        return;
    g_autofree Id *stored = matcher->aliases ? g_new(Id, terms.count) : NULL;
    for (size_t i = 0; stored && i < terms.count; i++)
        stored[i] = matcher_stored_id(matcher, terms.ids[i]);
    terms.ids = stored ? stored : terms.ids;
    if (matcher->evaluator)
        path_evaluator_prefetch(matcher->evaluator, terms, backward);
    else if (!matcher->inputs[PREDICATE])
        triple_scan_prefetch(matcher->triples, terms, backward);
}

void matcher_open(Matcher *matcher, const Id *const *inputs, size_t n_rows)
{
    if (matcher->stateful) {
        stateful_matcher_open(matcher->stateful, inputs, n_rows);
        return;
    }
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        int variable = matcher->variables[position];
        matcher->inputs[position] = variable == NOT_A_VARIABLE ? NULL : inputs[variable];
    }
    matcher->n_rows = n_rows;
    matcher->next_row = matcher->pending.count = 0;
    matcher->streaming = matcher->expanding = false;
    prefetch_rows(matcher);
}

static inline Id key_at(const Matcher *matcher, TriplePosition position, size_t row)
{
    return matcher->inputs[position] ? matcher->inputs[position][row]
                                     : matcher->constants[position];
}

static bool counts_as_constant(const Matcher *matcher, TriplePosition position, Id value)
{
    return matcher->terms[position] ||
           (value && matcher->substituted[matcher->variables[position]]);
}

/* A path of length zero matches a constant that the graph lacks, but not such a value of a
 * variable, which a join would not find among its solutions (SPARQL 1.1, section 18.4). */
static bool may_start(const Matcher *matcher, Id subject, Id object)
{
    if (!path_evaluator_is_nullable(matcher->evaluator) || (!subject && !object))
        return true;
    if (!matcher->pattern->over_terms && (counts_as_constant(matcher, SUBJECT, subject) ||
                                          counts_as_constant(matcher, OBJECT, object)))
        return true;
    return active_domain_has(matcher_domain(matcher), matcher->context->graph,
                             matcher->match_context->terms, subject ? subject : object);
}

static SemiJoin *semi_join_of(Matcher *matcher)
{
    bool anchor_is_object = matcher->terms[OBJECT] != NULL;
    if (!matcher->semi_join)
        matcher->semi_join = semi_join_new(
            matcher->context, matcher->evaluator, matcher->path, matcher->rewritten->path_key,
            matcher_stored_id(matcher, matcher->constants[near_end(anchor_is_object)]),
            anchor_is_object);
    return matcher->semi_join;
}

static inline bool holds(Matcher *matcher, Id subject, Id object)
{
    if (!matcher->terms[SUBJECT] == !matcher->terms[OBJECT])
        return path_evaluator_holds(matcher->evaluator, subject, object);
    return semi_join_has(semi_join_of(matcher), matcher->terms[OBJECT] ? subject : object);
}

static bool has_successor(Matcher *matcher, Id term, bool backward)
{
    PathEvaluator *evaluator = matcher->evaluator;
    if (matcher->terms[near_end(backward)] || path_evaluator_index_scan(evaluator) ||
        (path_evaluator_is_nullable(evaluator) &&
         (path_is_reflexive(matcher->path) ||
          !active_domain_has(DOMAIN_TERMS, matcher->context->graph, matcher->context->terms,
                             term))))
        return path_evaluator_has_successor(evaluator, term, backward);
    if (!matcher->exists_joins[backward])
        matcher->exists_joins[backward] =
            semi_join_new(matcher->context, evaluator, matcher->path, matcher->rewritten->path_key,
                          NO_ID, !backward);
    return semi_join_has(matcher->exists_joins[backward], term);
}

static void open_evaluator(Matcher *matcher, Id subject, Id object)
{
    PathEvaluator *evaluator = matcher->evaluator;
    bool searches = !path_evaluator_index_scan(evaluator);
    bool backward = !subject;
    if (matcher->repeats_variable)
        path_evaluator_open_loops(evaluator);
    else if (searches && !subject && !object &&
             (matcher->unwanted[SUBJECT] || matcher->unwanted[OBJECT]))
        path_evaluator_open_ends(evaluator, !matcher->unwanted[SUBJECT]);
    else if (searches && matcher->distinct_across_rows && matcher->unwanted[near_end(backward)])
        path_evaluator_open_incremental(evaluator, subject | object, backward);
    else
        path_evaluator_open(evaluator, subject, object);
}

static bool wants_free_position(const Matcher *matcher, const Id key[N_POSITIONS])
{
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++)
        if (!key[position] && matcher->variables[position] != NOT_A_VARIABLE &&
            !matcher->unwanted[position])
            return true;
    return false;
}

static void start_row(Matcher *matcher, size_t row)
{
    Id key[] = {key_at(matcher, SUBJECT, row), key_at(matcher, PREDICATE, row),
                key_at(matcher, OBJECT, row)};
    if (matcher->aliases && !alias_expansion_open(matcher->aliases, key))
        return;
    Id subject = key[SUBJECT], object = key[OBJECT];
    matcher->one_is_enough = !wants_free_position(matcher, key);
    if (matcher->triples) {
        triple_scan_open(matcher->triples, key);
        matcher->streaming = true;
    } else if (!may_start(matcher, subject, object)) {
        return;
    } else if (subject && object) {
        matcher->pending =
            (MatchBatch){holds(matcher, subject, object), .values = {subject, 0, object}};
    } else if ((subject || object) && matcher->one_is_enough) {
        matcher->pending = (MatchBatch){has_successor(matcher, subject | object, !subject),
                                        .values = {subject, 0, object}};
    } else {
        open_evaluator(matcher, subject, object);
        matcher->streaming = true;
    }
}

/* Where the matches go. */
typedef struct {
    uint32_t *rows;
    Id *columns[N_POSITIONS]; /* By position; NULL where none is wanted. */
    size_t count;
    size_t capacity;
} Output;

static inline void fill(Id *to, Id value, size_t count)
{
    for (size_t i = 0; i < count; i++)
        to[i] = value;
}

static void emit(Matcher *matcher, Output *output, size_t count)
{
    const MatchBatch *pending = &matcher->pending;
    if (output->rows)
        fill(output->rows + output->count, (Id)matcher->next_row - 1, count);
    for (TriplePosition position = SUBJECT; position < N_POSITIONS; position++) {
        if (!output->columns[position])
            continue;
        Id *to = output->columns[position] + output->count;
        if (pending->columns[position])
            memcpy(to, pending->columns[position], count * sizeof(Id));
        else
            fill(to, pending->values[position], count);
    }
    output->count += count;
    match_batch_skip(&matcher->pending, count);
}

static bool repeated_variables_agree(const Matcher *matcher)
{
    for (TriplePosition position = PREDICATE; position < N_POSITIONS; position++) {
        int variable = matcher->variables[position];
        if (variable != NOT_A_VARIABLE &&
            match_batch_get(&matcher->pending, position, 0) !=
                match_batch_get(&matcher->pending, matcher->first_positions[variable], 0))
            return false;
    }
    return true;
}

static void emit_pending(Matcher *matcher, Output *output)
{
    bool checks = matcher->repeats_variable && !matcher->evaluator;
    if (checks && !repeated_variables_agree(matcher)) {
        match_batch_skip(&matcher->pending, 1);
    } else if (matcher->one_is_enough) {
        emit(matcher, output, 1);
        matcher->pending.count = 0;
        matcher->streaming = false;
    } else {
        emit(matcher, output,
             checks ? 1 : MIN(matcher->pending.count, output->capacity - output->count));
    }
}

static inline void emit_pair(Output *output, size_t row, Id subject, Id object)
{
    if (output->rows)
        output->rows[output->count] = (uint32_t)row;
    if (output->columns[SUBJECT])
        output->columns[SUBJECT][output->count] = subject;
    if (output->columns[OBJECT])
        output->columns[OBJECT][output->count] = object;
}

/* The fast paths. Each takes rows for as long as they are of its kind and their matches fit. */

static void probe_semi_join(Matcher *matcher, Output *output)
{
    const FrozenSet *members = matcher->semi_join->members;
    const Id *terms = matcher->inputs[matcher->first_positions[0]];
    size_t row = matcher->next_row;
    for (; row < matcher->n_rows && terms[row] && output->count < output->capacity; row++) {
        emit_pair(output, row, terms[row], terms[row]);
        output->count += frozen_set_has(members, terms[row]);
    }
    matcher->next_row = row;
}

static void probe_index_scan(Matcher *matcher, IndexScan *scan, Output *output)
{
    bool backward = !matcher->inputs[SUBJECT];
    const Id *near = matcher->inputs[near_end(backward)];
    const Id *far = matcher->inputs[far_end(backward)];
    const Step *step = index_scan_step(scan, backward);
    bool far_is_unwanted = matcher->unwanted[far_end(backward)];
    size_t row = matcher->next_row;
    for (; row < matcher->n_rows && near[row] && output->count < output->capacity; row++) {
        if (row + 2 * PREFETCH_AHEAD < matcher->n_rows && step->n_accesses) {
            step_prefetch(step, near[row + 2 * PREFETCH_AHEAD], 0);
            step_prefetch(step, near[row + PREFETCH_AHEAD], 1);
        }
        Ids ends = far && far[row] ? (Ids){&far[row], index_scan_holds(scan, near[row], far[row])}
                   : far_is_unwanted
                       ? (Ids){&near[row], index_scan_fan_out(scan, near[row], backward) > 0}
                       : index_scan_from(scan, near[row], backward);
        if (ends.count > output->capacity - output->count)
            break;
        for (size_t i = 0; i < ends.count; i++, output->count++)
            emit_pair(output, row, backward ? ends.ids[i] : near[row],
                      backward ? near[row] : ends.ids[i]);
    }
    matcher->next_row = row;
}

static void run_fast_paths(Matcher *matcher, Output *output)
{
    if (matcher->triples || matcher->aliases ||
        (!matcher->inputs[SUBJECT] && !matcher->inputs[OBJECT]))
        return;
    IndexScan *scan = path_evaluator_index_scan(matcher->evaluator);
    if (matcher->semi_join && matcher->semi_join->members && !matcher->pattern->over_terms)
        probe_semi_join(matcher, output);
    else if (scan && !matcher->terms[SUBJECT] && !matcher->terms[OBJECT])
        probe_index_scan(matcher, scan, output);
}

static void find_more(Matcher *matcher, Output *output)
{
    if (matcher->streaming) {
        matcher->streaming = matcher->triples
                                 ? triple_scan_next(matcher->triples, &matcher->pending)
                                 : path_evaluator_next(matcher->evaluator, &matcher->pending);
        if (!matcher->streaming)
            matcher->pending.count = 0;
        return;
    }
    run_fast_paths(matcher, output);
    if (matcher->next_row < matcher->n_rows && output->count < output->capacity)
        start_row(matcher, matcher->next_row++);
}

/* Like find_more(), with each batch that it finds expanded to all names. */
static void find_more_names(Matcher *matcher, Output *output)
{
    if (!matcher->expanding) {
        find_more(matcher, output);
        alias_expansion_feed(matcher->aliases, matcher->pending);
    }
    matcher->pending.count = 0;
    matcher->expanding = alias_expansion_next(matcher->aliases, &matcher->pending);
}

size_t matcher_next(Matcher *matcher, uint32_t *rows, Id *const *outputs, size_t capacity)
{
    if (matcher->stateful)
        return stateful_matcher_next(matcher->stateful, rows, outputs, capacity);
    Output output = {.rows = rows, .capacity = capacity};
    for (size_t i = 0; i < matcher->n_vars; i++)
        output.columns[matcher->first_positions[i]] = outputs[i];
    size_t first_row = matcher->next_row;
    while (output.count < capacity && path_context_spend(matcher->context, 1)) {
        if (matcher->pending.count)
            emit_pending(matcher, &output);
        else if (matcher->streaming || matcher->expanding || matcher->next_row < matcher->n_rows)
            (matcher->aliases ? find_more_names : find_more)(matcher, &output);
        else
            break;
    }
    size_t work = output.count + (matcher->next_row - first_row) * LOOKUP_WORK;
    return path_context_spend(matcher->context, work) ? output.count : 0;
}
