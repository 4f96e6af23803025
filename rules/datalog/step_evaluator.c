#include "rules/datalog/step_evaluator.h"

#include "engine/rdf/vocab.h"
#include "rules/datalog/groups.h"

/* The state of one level of nesting. */
typedef struct {
    RuleJoin join;
    TupleTable seen; /* The matches of the branch so far, where the join may repeat one. */
} Frame;

/* The groups of one step, for the outer matches that bind one set of its keys. */
typedef struct GroupCache {
    uint64_t bound;
    GroupTable *table;
    TupleTable asked; /* The values of those keys. */
    IdVec ranges;     /* For each of `asked`: its first group, and the end. */
    struct GroupCache *next;
} GroupCache;

struct StepEvaluator {
    const ClosurePlan *plan;
    const Facts *facts;
    Dict *terms;
    Arena *arena;
    GPtrArray *frames;
    KeyMap groups; /* From a PlanStep to a list of GroupCaches. */
};

/* The late steps of one body, from `next` on, and what takes their results. */
typedef struct {
    StepEvaluator *evaluator;
    size_t depth;
    const PlanRule *rule;
    size_t next;
    MatchVisitor visit;
    void *data;
} Continuation;

static bool run_steps(Continuation rest);

StepEvaluator *step_evaluator_new(const ClosurePlan *plan, const Facts *facts, Dict *terms)
{
    StepEvaluator *evaluator = g_new(StepEvaluator, 1);
    *evaluator = (StepEvaluator){.plan = plan,
                                 .facts = facts,
                                 .terms = terms,
                                 .arena = arena_new(),
                                 .frames = g_ptr_array_new(),
                                 .groups.budget = facts->budget};
    return evaluator;
}

void step_evaluator_free(StepEvaluator *evaluator)
{
    if (!evaluator)
        return;
    arena_free(evaluator->arena);
    keymap_clear(&evaluator->groups);
    g_ptr_array_unref(evaluator->frames);
    g_free(evaluator);
}

static void frame_clear(Frame *frame)
{
    tuple_table_clear(&frame->seen);
    join_clear(&frame->join);
}

static Frame *frame_at(StepEvaluator *evaluator, size_t depth)
{
    if (depth == evaluator->frames->len) {
        Frame *frame = ARENA_NEW(evaluator->arena, Frame, 1);
        join_init(&frame->join, evaluator->plan, evaluator->facts, evaluator->terms);
        frame->join.filters.growing = evaluator->terms;
        g_ptr_array_add(evaluator->frames, ARENA_OWN(evaluator->arena, frame, frame_clear));
    }
    return evaluator->frames->pdata[depth];
}

static Id *values_of(Continuation rest)
{
    return frame_at(rest.evaluator, rest.depth)->join.values;
}

uint64_t rule_passed_variables(const PlanRule *rule)
{
    const PlanSteps *steps = rule->steps;
    if (!steps)
        return 0;
    uint64_t bound = rule_atom_variables(rule);
    for (size_t i = 0; i < steps->n_eager; i++)
        bound |= step_outputs(steps->items[i].source);
    return bound & (steps->late_variables | pattern_variables(&steps->conclusion));
}

/* ---- Nested joins ---- */

/* A nested join of one branch. */
typedef struct {
    Continuation rest;
    TupleTable *seen; /* Or NULL. */
    bool stopped;
} BranchMatch;

static bool take_branch_match(void *data, const Id *values)
{
    BranchMatch *match = data;
    if (match->seen) {
        Id row[CLAUSE_MAX_VARIABLES];
        size_t width = 0;
        for (uint64_t rest = match->rest.rule->exact_variables; rest; rest &= rest - 1)
            row[width++] = values[__builtin_ctzll(rest)];
        uint32_t n_seen = match->seen->count;
        if (tuple_table_add(match->seen, row) < n_seen)
            return true;
    }
    match->stopped = !run_steps(match->rest);
    return !match->stopped;
}

/* Layers may overlap, and so may the variants of a branch over representatives. */
static TupleTable *start_deduplicating(const StepEvaluator *evaluator, Frame *frame,
                                       const PlanStep *step, size_t index)
{
    const PlanRule *branch = &step->branches[index];
    if (!branch->written && evaluator->facts->graph->n_layers < 2)
        return NULL;
    size_t width = __builtin_popcountll(branch->exact_variables);
    if (frame->seen.width != width || !frame->seen.cells.budget) {
        tuple_table_clear(&frame->seen);
        tuple_table_init(&frame->seen, width, evaluator->facts->budget);
    } else if (!index || !branch->written || branch->written != branch[-1].written) {
        tuple_table_reset(&frame->seen);
    }
    return &frame->seen;
}

/* Visits the matches of a step's branches, given the outer values of the `passed` variables. Unless
 * the step only tests for one, each comes as often as SPARQL counts it. Returns false if the
 * visitor stopped. */
static bool match_branches(Continuation outer, const PlanStep *step, uint64_t passed,
                           MatchVisitor visit, void *data)
{
    const Id *values = values_of(outer);
    Frame *frame = frame_at(outer.evaluator, outer.depth + 1);
    bool counts = step_counts_matches(step->source);
    for (size_t i = 0; i < step->n_branches; i++) {
        const PlanRule *branch = &step->branches[i];
        memset(frame->join.values, 0, sizeof frame->join.values);
        for (uint64_t rest = passed; rest; rest &= rest - 1)
            frame->join.values[__builtin_ctzll(rest)] = values[__builtin_ctzll(rest)];
        BranchMatch match = {.rest = {.evaluator = outer.evaluator,
                                      .depth = outer.depth + 1,
                                      .rule = branch,
                                      .next = branch->steps ? branch->steps->n_eager : 0,
                                      .visit = visit,
                                      .data = data},
                             .seen = counts ? start_deduplicating(outer.evaluator, frame, step, i)
                                            : NULL};
        join_search(&frame->join,
                    &(JoinSearch){.rule = branch,
                                  .delta_atom = -1,
                                  .bound = passed,
                                  .wanted = counts ? UINT64_MAX : rule_passed_variables(branch),
                                  .visit = take_branch_match,
                                  .data = &match});
        if (match.stopped)
            return false;
    }
    return true;
}

static bool stop_at_first(void *data, const Id *values)
{
    return false;
}

static Id passed_value(VarOrId arg, uint64_t passed, const Id *values)
{
    return arg_variables(arg) & ~passed ? NO_ID : arg_value(arg, values);
}

/* Whether one look-up of `*key` decides if the step has a match, so that it needs no join. */
static bool is_probe(const PlanStep *step, const Id *values, Triple *key)
{
    const PlanRule *branch = step->branches;
    if (step->n_branches != 1 || branch->n_patterns != 1 || branch->n_filters || branch->steps)
        return false;
    const PlanPattern *atom = branch->patterns;
    uint64_t passed = step->source->inputs;
    *key = (Triple){passed_value(atom->s, passed, values), passed_value(atom->p, passed, values),
                    passed_value(atom->o, passed, values)};
    return key->p && (key->s || key->o);
}

static bool has_match(Continuation outer, const PlanStep *step)
{
    Triple key;
    if (is_probe(step, values_of(outer), &key)) {
        FactMatches matches;
        facts_match(outer.evaluator->facts, step->branches->patterns->table, VERSION_FULL, key,
                    &matches);
        return matches.count > 0;
    }
    return !match_branches(outer, step, step->source->inputs, stop_at_first, NULL);
}

/* Goes on with the variables bound to these values, unless one has another already. */
static bool continue_with(Continuation rest, const Var *targets, const Id *results, size_t count)
{
    Id *values = values_of(rest), former[CLAUSE_MAX_VARIABLES];
    for (size_t i = 0; i < count; i++) {
        former[i] = values[targets[i]];
        if (former[i] && former[i] != results[i])
            return true;
    }
    for (size_t i = 0; i < count; i++)
        values[targets[i]] = results[i];
    bool goes_on = run_steps(rest);
    for (size_t i = 0; i < count; i++)
        values[targets[i]] = former[i];
    return goes_on;
}

/* ---- OPTIONAL ---- */

typedef struct {
    const RuleStep *step;
    IdVec rows; /* Each has the step's columns. */
    size_t n_rows;
} Extensions;

static bool add_extension(void *data, const Id *values)
{
    Extensions *found = data;
    for (size_t i = 0; i < found->step->n_columns; i++)
        idvec_push(&found->rows, values[found->step->columns[i].inner]);
    found->n_rows++;
    return true;
}

/* The extensions are listed first, since the steps that follow use the same frames. */
static bool run_optional(Continuation rest, const PlanStep *step)
{
    const RuleStep *source = step->source;
    Extensions found = {.step = source, .rows.budget = rest.evaluator->facts->budget};
    match_branches(rest, step, source->inputs, add_extension, &found);
    Var targets[CLAUSE_MAX_VARIABLES];
    Id row[CLAUSE_MAX_VARIABLES];
    bool goes_on = true;
    for (size_t at = 0; at < MAX(found.n_rows, 1) && goes_on; at++) {
        for (size_t i = 0; i < source->n_columns; i++) {
            targets[i] = source->columns[i].outer;
            row[i] = found.n_rows ? found.rows.ids[at * source->n_columns + i] : NO_ID;
        }
        goes_on = continue_with(rest, targets, row, source->n_columns);
    }
    idvec_clear(&found.rows);
    return goes_on;
}

/* ---- Aggregates ---- */

static void group_cache_clear(GroupCache *cache)
{
    group_table_free(cache->table);
    tuple_table_clear(&cache->asked);
    idvec_clear(&cache->ranges);
}

static GroupCache *group_cache_for(Continuation rest, const PlanStep *step, uint64_t bound)
{
    StepEvaluator *evaluator = rest.evaluator;
    GroupCache **list = (GroupCache **)keymap_put(&evaluator->groups, (uintptr_t)step);
    for (GroupCache *cache = *list; cache; cache = cache->next)
        if (cache->bound == bound)
            return cache;
    Budget *budget = evaluator->facts->budget;
    GroupCache *cache = ARENA_NEW(evaluator->arena, GroupCache, 1);
    *cache = (GroupCache){
        .bound = bound,
        .table = group_table_new(step->source, rest.rule->clause->query, evaluator->terms, budget),
        .ranges.budget = budget,
        .next = *list};
    tuple_table_init(&cache->asked, __builtin_popcountll(bound), budget);
    return *list = ARENA_OWN(evaluator->arena, cache, group_cache_clear);
}

static bool add_to_group(void *table, const Id *values)
{
    group_table_add(table, values);
    return true;
}

static bool run_group(Continuation rest, const PlanStep *step)
{
    const RuleStep *source = step->source;
    const Id *values = values_of(rest);
    Id row[CLAUSE_MAX_VARIABLES];
    uint64_t bound = 0;
    for (uint64_t keys = step_keys(source); keys; keys &= keys - 1) {
        row[__builtin_popcountll(bound)] = values[__builtin_ctzll(keys)];
        bound |= values[__builtin_ctzll(keys)] ? keys & -keys : 0;
    }
    GroupCache *cache = group_cache_for(rest, step, bound);
    size_t at = 2 * (size_t)tuple_table_add(&cache->asked, row);
    if (at == cache->ranges.count) {
        match_branches(rest, step, bound, add_to_group, cache->table);
        Range groups = group_table_finish(cache->table);
        idvec_append(&cache->ranges, (Id[]){groups.begin, groups.end}, 2);
    }
    Var targets[CLAUSE_MAX_VARIABLES];
    for (uint32_t group = cache->ranges.ids[at]; group < cache->ranges.ids[at + 1]; group++) {
        size_t count = 0;
        for (; count < source->n_columns; count++) {
            targets[count] = source->columns[count].outer;
            row[count] = group_table_keys(cache->table, group)[count];
        }
        for (size_t i = 0; i < source->n_aggregates; i++, count++) {
            targets[count] = source->aggregates[i].result;
            row[count] = group_table_results(cache->table, group)[i];
        }
        if (!continue_with(rest, targets, row, count))
            return false;
    }
    return true;
}

/* ---- The late steps ---- */

static Id boolean_term(const StepEvaluator *evaluator, bool value)
{
    return dict_intern(evaluator->terms,
                       span_of(value ? "\"true\"^^" XSD("boolean") : "\"false\"^^" XSD("boolean")),
                       evaluator->facts->budget);
}

/* Returns whether to go on. */
static bool run_steps(Continuation rest)
{
    RuleJoin *join = &frame_at(rest.evaluator, rest.depth)->join;
    const PlanSteps *steps = rest.rule->steps;
    if (!join_poll(join))
        return false;
    if (!steps || rest.next == steps->count)
        return rest.visit(rest.data, join->values);
    const PlanStep *step = &steps->items[rest.next++];
    Id result = NO_ID;
    switch (step->source->kind) {
    case STEP_NOT_EXISTS:
        return has_match(rest, step) || run_steps(rest);
    case STEP_OPTIONAL:
        return run_optional(rest, step);
    case STEP_GROUP:
        return run_group(rest, step);
    case STEP_EXISTS:
        result = boolean_term(rest.evaluator, has_match(rest, step));
        break;
    default:
        if (!filters_run_step(&join->filters, rest.rule, step, &result))
            return true;
    }
    return continue_with(rest, &step->source->target, &result, step->source->kind != STEP_FILTER);
}

void step_evaluator_join(StepEvaluator *evaluator, const PlanRule *rule, int delta_atom,
                         MatchVisitor visit, void *data)
{
    RuleJoin *join = &frame_at(evaluator, 0)->join;
    memset(join->values, 0, sizeof join->values);
    join_search(join, &(JoinSearch){.rule = rule,
                                    .delta_atom = delta_atom,
                                    .wanted = rule_passed_variables(rule),
                                    .visit = visit,
                                    .data = data});
}

bool step_evaluator_finish(StepEvaluator *evaluator, const PlanRule *rule, const Id *values,
                           MatchVisitor visit, void *data)
{
    RuleJoin *join = &frame_at(evaluator, 0)->join;
    if (values != join->values) {
        memcpy(join->values, values, sizeof join->values);
        join->stopped = false;
    }
    return run_steps((Continuation){.evaluator = evaluator,
                                    .rule = rule,
                                    .next = rule->steps->n_eager,
                                    .visit = visit,
                                    .data = data});
}

void step_evaluator_visit_branches(StepEvaluator *evaluator, const PlanStep *step, const Id *values,
                                   MatchVisitor visit, void *data)
{
    RuleJoin *join = &frame_at(evaluator, 0)->join;
    memcpy(join->values, values, sizeof join->values);
    match_branches((Continuation){evaluator}, step, step->source->inputs, visit, data);
}

static bool finish_visited(void *data, const Id *values)
{
    return run_steps(*(const Continuation *)data);
}

void step_evaluator_visit(StepEvaluator *evaluator, const PlanRule *rule, const Triple *head,
                          MatchVisitor visit, void *data)
{
    RuleJoin *join = &frame_at(evaluator, 0)->join;
    memset(join->values, 0, sizeof join->values);
    Continuation rest = {.evaluator = evaluator,
                         .rule = rule,
                         .next = rule->steps->n_eager,
                         .visit = visit,
                         .data = data};
    join_visit(join, rule, head, finish_visited, &rest);
}
