#include "rules/datalog/join.h"

#include "rules/datalog/intersect.h"

enum {
    /* Threads each go through a loop shorter than this, and split one that is further in. */
    MIN_SPLIT = 2048,
    SWEEP_BATCH = 1 << 15,
    STEPS_PER_POLL = 1 << 12,
};

static const Share WHOLE = {0, 1};

/* How far a match has come. */
typedef struct {
    uint32_t left; /* A bit for each pattern that is yet to be matched. */
    uint64_t bound;
    Share share;
} Progress;

typedef struct {
    size_t begin, end;
} Interval;

static bool search(Join *join, Progress progress);
static bool bind_ends(Join *join, Progress progress, int index, const Matches *matches);

void join_init(Join *join, const ClosurePlan *plan, const Facts *facts)
{
    *join = (Join){facts, {plan, facts->budget, join->values}};
    sink_init(&join->sink, facts, dict_end(plan->terms));
}

void join_clear(Join *join)
{
    filters_clear(&join->filters);
    sink_clear(&join->sink);
}

static bool may_go_on(Join *join, size_t steps)
{
    if ((join->steps += steps) >= STEPS_PER_POLL) {
        join->steps = 0;
        join->stopped |= !budget_ok(join->facts->budget);
    }
    return !join->stopped;
}

static Age age_of(const Join *join, int pattern)
{
    return pattern < join->fresh ? AGE_OLD : pattern == join->fresh ? AGE_FRESH : AGE_ANY;
}

/* This thread's part of a loop. The share is used up if the loop is split. */
static Interval take_share(Share *share, size_t count, size_t min_split)
{
    if (count < min_split || share->count == 1)
        return (Interval){0, count};
    Interval part = {count * share->index / share->count,
                     count * (share->index + 1) / share->count};
    *share = WHOLE;
    return part;
}

/* Tries the filters whose last variable is among `added`, which are bound now. */
static bool passes_filters(Join *join, uint64_t bound, uint64_t added)
{
    for (size_t i = 0; i < join->rule->n_filters; i++) {
        const Filter *filter = &join->rule->filters[i];
        if (filter->variables & added && !(filter->variables & ~bound) &&
            !filters_pass(&join->filters, join->rule, filter))
            return false;
    }
    return true;
}

/* With these variables bound, all further matches give the same head. */
static bool needs_only_one(const Join *join, uint64_t bound)
{
    return !join->visit && !(pattern_variables(&join->rule->head) & ~bound);
}

static uint64_t filtered_variables(const PlanRule *rule)
{
    uint64_t variables = 0;
    for (size_t i = 0; i < rule->n_filters; i++)
        variables |= rule->filters[i].variables;
    return variables;
}

/* The variables that anything after this point looks at. */
static uint64_t live_variables(const Join *join, uint32_t left)
{
    const PlanRule *rule = join->rule;
    uint64_t live = pattern_variables(&rule->head) | filtered_variables(rule);
    for (; left; left &= left - 1)
        live |= pattern_variables(&rule->patterns[__builtin_ctz(left)]);
    return join->visit ? UINT64_MAX : live;
}

static void give_heads(Join *join, Segment varying)
{
    const PlanRule *rule = join->rule;
    Triple head = pattern_triple(&rule->head, join->values);
    Target target = {rule->head.table, head.p, rule->purpose == PURPOSE_CHAIN};
    sink_add(&join->sink, sink_bucket(&join->sink, target), varying, (Pair){head.s, head.o});
    join->n_produced += varying.count;
}

/* The column of a segment that gives a place of the head, or NULL if that has its value. */
static const Id *column_for(const Join *join, VarOrId place, const Pattern *pattern,
                            const Segment *segment, size_t offset)
{
    if (arg_value(place, join->values))
        return NULL;
    return (arg_equal(place, pattern->s) ? segment->subjects : segment->objects) +
           offset * segment->stride;
}

static bool same_place(const Join *join, VarOrId a, VarOrId b)
{
    return arg_equal(a, b) ||
           (arg_value(a, join->values) && arg_value(a, join->values) == arg_value(b, join->values));
}

/* Whether the head would be the very fact that matches the pattern, as with `?p sp ?p`. */
static bool repeats(const Join *join, const Pattern *pattern)
{
    const Pattern *head = &join->rule->head;
    return head->table == pattern->table && same_place(join, head->p, pattern->p) &&
           same_place(join, head->s, pattern->s) && same_place(join, head->o, pattern->o);
}

/* Copies the matches of the last pattern to the head, column by column. */
static void sweep(Join *join, const Pattern *pattern, const Matches *matches, Share share)
{
    const Pattern *head = &join->rule->head;
    for (size_t i = 0; i < matches->n_segments; i++) {
        const Segment *segment = &matches->segments[i];
        Interval part = take_share(&(Share){share.index, share.count}, segment->count, 0);
        for (size_t at = part.begin; at < part.end && !join->stopped; at += SWEEP_BATCH) {
            size_t count = MIN(part.end - at, SWEEP_BATCH);
            give_heads(join, (Segment){column_for(join, head->s, pattern, segment, at),
                                       column_for(join, head->o, pattern, segment, at), count,
                                       segment->stride});
            may_go_on(join, count);
        }
    }
}

/* A loop over the matches of one pattern. */
typedef struct {
    Id *subject, *object; /* The values that it sets, or NULL. */
    uint64_t added;       /* Their variables. */
    bool subject_matters, object_matters, only_one;
    Progress next;
} Loop;

static bool loop_over(Join *join, const Loop *loop, const Segment *segment, Interval part,
                      Share share)
{
    Progress next = loop->next;
    next.share = share;
    bool found = false;
    uint64_t last = UINT64_MAX;
    for (size_t i = part.begin; i < part.end && may_go_on(join, 1); i++) {
        Id s = loop->subject ? segment->subjects[i * segment->stride] : NO_ID;
        Id o = loop->object ? segment->objects[i * segment->stride] : NO_ID;
        uint64_t seen = key_of(loop->subject_matters ? s : 0, loop->object_matters ? o : 0);
        if (seen == last || (loop->subject == loop->object && s != o))
            continue;
        last = seen;
        if (loop->subject)
            *loop->subject = s;
        if (loop->object)
            *loop->object = o;
        found |= passes_filters(join, next.bound, loop->added) && search(join, next);
        if ((found && loop->only_one) || !seen)
            break;
    }
    return found;
}

/* The variable, if the pattern has just one end open and its predicate is known; else 0. */
static uint64_t open_end(const Pattern *pattern, uint64_t bound)
{
    uint64_t s = arg_variables(pattern->s) & ~bound, o = arg_variables(pattern->o) & ~bound;
    return (s && o) || arg_variables(pattern->p) & ~bound ? 0 : s | o;
}

/* Another pattern whose open end is the same variable as that of the one at `index`, or -1. */
static int find_twin(const Join *join, Progress progress, int index)
{
    const Pattern *patterns = join->rule->patterns;
    uint64_t variable = open_end(&patterns[index], progress.bound);
    for (uint32_t left = progress.left & ~(1U << index); variable && left; left &= left - 1)
        if (open_end(&patterns[__builtin_ctz(left)], progress.bound) == variable)
            return __builtin_ctz(left);
    return -1;
}

/* Goes on without the twin, and with those matches that it has too. */
static bool bind_common(Join *join, Progress progress, int index, const Matches *matches, int twin)
{
    const Pattern *pattern = &join->rule->patterns[twin];
    Triple key = pattern_triple(pattern, join->values);
    Matches others, common;
    facts_match(join->facts, pattern->table, age_of(join, twin), key, &others);
    bool subjects = !arg_value(join->rule->patterns[index].s, join->values), found = false;
    Id kept[INTERSECT_BATCH];
    for (size_t i = 0; i < matches->n_segments; i++) {
        Column all = segment_column(&matches->segments[i], subjects);
        Progress next = {progress.left & ~(1U << twin), progress.bound, progress.share};
        Interval part = take_share(&next.share, all.count, MIN_SPLIT);
        for (size_t at = part.begin; at < part.end && !join->stopped; at += INTERSECT_BATCH) {
            Column batch = {all.ids + at * all.stride, MIN(part.end - at, INTERSECT_BATCH),
                            all.stride};
            common.n_segments = 1;
            common.count = intersect(batch, &others, !key.s, kept);
            common.segments[0] = (Segment){kept, kept, common.count, 1};
            found |= may_go_on(join, batch.count) && common.count &&
                     bind_ends(join, next, index, &common);
        }
    }
    return found;
}

static bool bind_ends(Join *join, Progress progress, int index, const Matches *matches)
{
    const Pattern *pattern = &join->rule->patterns[index];
    uint64_t s = arg_variables(pattern->s) & ~progress.bound;
    uint64_t o = arg_variables(pattern->o) & ~progress.bound;
    Progress next = {progress.left & ~(1U << index), progress.bound | s | o, progress.share};
    if (!s && !o)
        return search(join, next);
    if (!join->visit && repeats(join, pattern))
        return false;
    bool only_one = needs_only_one(join, progress.bound);
    if (!next.left && !join->visit && !only_one && s != o &&
        !((s | o) & (filtered_variables(join->rule) | arg_variables(join->rule->head.p)))) {
        sweep(join, pattern, matches, progress.share);
        return true;
    }
    int twin = only_one || matches->count == 1 ? -1 : find_twin(join, progress, index);
    if (twin >= 0)
        return bind_common(join, progress, index, matches, twin);

    uint64_t live = live_variables(join, next.left);
    Loop loop = {s ? &join->values[pattern->s.var] : NULL,
                 o ? &join->values[pattern->o.var] : NULL,
                 s | o,
                 s & live,
                 o & live,
                 only_one,
                 next};
    size_t min_split = (s | o) & live && !only_one ? MIN_SPLIT : SIZE_MAX;
    bool found = false;
    for (size_t i = 0; i < matches->n_segments && !(found && only_one); i++) {
        Share share = progress.share;
        Interval part = take_share(&share, matches->segments[i].count, min_split);
        found |= loop_over(join, &loop, &matches->segments[i], part, share);
    }
    if (loop.subject)
        *loop.subject = NO_ID;
    if (loop.object)
        *loop.object = NO_ID;
    return found;
}

/* Gives a pattern's predicate each value in turn; the pattern is then still to be matched. */
static bool bind_predicate(Join *join, Progress progress, int index)
{
    const Pattern *pattern = &join->rule->patterns[index];
    g_auto(IdVec) spare = {0};
    const IdVec *predicates = facts_predicates(join->facts, pattern->table, age_of(join, index),
                                               pattern_triple(pattern, join->values), &spare);
    bool only_one = needs_only_one(join, progress.bound);
    Interval part = take_share(&progress.share, predicates->count, only_one ? SIZE_MAX : MIN_SPLIT);
    progress.bound |= arg_variables(pattern->p);
    bool found = false;
    for (size_t i = part.begin; i < part.end && !(found && only_one) && may_go_on(join, 1); i++) {
        join->values[pattern->p.var] = predicates->ids[i];
        found |= passes_filters(join, progress.bound, arg_variables(pattern->p)) &&
                 search(join, progress);
    }
    join->values[pattern->p.var] = NO_ID;
    return found;
}

/* Finishes a match in every way that matters, and returns whether there was one. */
static bool search(Join *join, Progress progress)
{
    if (!progress.left) {
        if (join->visit)
            join->stopped |= !join->visit(join->data, join->values);
        else if (progress.share.index == 0)
            give_heads(join, (Segment){.count = 1});
        return true;
    }
    Matches buffers[2];
    Matches *best = &buffers[0], *other = &buffers[1];
    size_t fewest = SIZE_MAX;
    int chosen = 0;
    for (uint32_t left = progress.left; left && fewest > 1; left &= left - 1) {
        int index = __builtin_ctz(left);
        const Pattern *pattern = &join->rule->patterns[index];
        Triple key = pattern_triple(pattern, join->values);
        if (key.p)
            facts_match(join->facts, pattern->table, age_of(join, index), key, other);
        else
            other->count =
                facts_count_predicates(join->facts, pattern->table, age_of(join, index), key);
        if (other->count < fewest) {
            Matches *former = best;
            best = other;
            other = former;
            fewest = best->count;
            chosen = index;
        }
    }
    if (!fewest)
        return false;
    return arg_value(join->rule->patterns[chosen].p, join->values)
               ? bind_ends(join, progress, chosen, best)
               : bind_predicate(join, progress, chosen);
}

static void start(Join *join, uint64_t bound, Share share)
{
    const PlanRule *rule = join->rule;
    join->stopped = false;
    for (size_t i = 0; i < rule->n_filters; i++)
        if (!(rule->filters[i].variables & ~bound) &&
            !filters_pass(&join->filters, rule, &rule->filters[i]))
            return;
    search(join, (Progress){(uint32_t)((UINT64_C(1) << rule->n_patterns) - 1), bound, share});
}

size_t join_infer(Join *join, const PlanRule *rule, int fresh, Share share)
{
    join->rule = rule;
    join->fresh = fresh;
    join->visit = NULL;
    join->n_produced = 0;
    if (join->focus && rule->purpose == PURPOSE_CHAIN) {
        join->values[rule->head.s.var] = join->focus;
        start(join, arg_variables(rule->head.s), share);
        join->values[rule->head.s.var] = NO_ID;
    } else {
        start(join, 0, share);
    }
    return join->n_produced;
}

static bool unify(Join *join, VarOrId place, Id term)
{
    if (!arg_value(place, join->values))
        join->values[place.var] = term;
    return arg_value(place, join->values) == term;
}

void join_visit(Join *join, const PlanRule *rule, const Triple *head, MatchVisitor visit,
                void *data)
{
    join->rule = rule;
    join->fresh = -1;
    join->visit = visit;
    join->data = data;
    if (!head || (unify(join, rule->head.s, head->s) && unify(join, rule->head.p, head->p) &&
                  unify(join, rule->head.o, head->o)))
        start(join, head ? pattern_variables(&rule->head) : 0, WHOLE);
    memset(join->values, 0, sizeof join->values);
}
