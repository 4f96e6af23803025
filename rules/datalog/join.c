#include "rules/datalog/join.h"

#include "rules/datalog/intersect.h"

enum {
    /* Every thread runs the whole of a shorter loop, and an inner loop is partitioned instead. */
    MIN_SPLIT = 2048,
    COPY_BATCH = 1 << 15,
    STEPS_PER_POLL = 1 << 12,
    MAX_FREE_BRANCHINGS = 3,
    MEMO_HEADER = 4, /* Two masks, each of two ids. The live bindings follow. */
    MEMO_WIDTH = 20,
    MEMO_MIN_COPY =
        16, /* Fewer matches of the last atom are copied faster than they are memoised. */
    MEMO_TRIAL = 1 << 15, /* The memo grows past this only while it saves work. */
};

static const JoinPartition WHOLE = {0, 1};

/* The state of a partial match. */
typedef struct {
    uint64_t remaining; /* A bit for each pattern that is yet to be matched. */
    uint64_t bound;
    JoinPartition partition;
    uint64_t varying; /* The bound variables that take several values. */
} PartialMatch;

typedef struct {
    size_t begin, end;
} Interval;

static bool search(RuleJoin *join, PartialMatch partial);
static bool bind_ends(RuleJoin *join, PartialMatch partial, int index, const FactMatches *matches);

void join_init(RuleJoin *join, const ClosurePlan *plan, const Facts *facts, const Dict *terms)
{
    *join = (RuleJoin){
        .facts = facts,
        .allowance = SIZE_MAX,
        .filters = {.plan = plan, .budget = facts->budget, .values = join->values, .known = terms}};
    delta_buffer_init(&join->buffer, facts, dict_end(terms));
    tuple_table_init(&join->memo, MEMO_WIDTH, facts->budget);
}

void join_clear(RuleJoin *join)
{
    tuple_table_clear(&join->memo);
    value_join_clear(&join->value_join);
    filters_clear(&join->filters);
    delta_buffer_clear(&join->buffer);
}

static bool poll_budget(RuleJoin *join, size_t steps)
{
    if ((join->steps += steps) >= STEPS_PER_POLL) {
        if (join->allowance != SIZE_MAX)
            join->allowance -= MIN(join->allowance, join->steps);
        join->steps = 0;
        join->stopped |= !join->allowance || !budget_ok(join->facts->budget);
    }
    return !join->stopped;
}

bool join_poll(RuleJoin *join)
{
    return poll_budget(join, 1);
}

static FactVersion version_of(const RuleJoin *join, int pattern)
{
    return pattern < join->delta_atom    ? VERSION_OLD
           : pattern == join->delta_atom ? VERSION_DELTA
                                         : VERSION_FULL;
}

/* This thread's part of a loop. If it splits the loop, inner loops get the whole partition. */
static Interval take_partition(JoinPartition *partition, size_t count, size_t min_split)
{
    if (count < min_split || partition->count == 1)
        return (Interval){0, count};
    Interval part = {count * partition->index / partition->count,
                     count * (partition->index + 1) / partition->count};
    *partition = WHOLE;
    return part;
}

/* Tries the filters whose last variable is among `added`, which are bound now. */
static bool passes_filters(RuleJoin *join, uint64_t bound, uint64_t added)
{
    for (size_t i = 0; i < join->rule->n_filters; i++) {
        const PlanFilter *filter = &join->rule->filters[i];
        if (filter->variables & added && !(filter->variables & ~bound) &&
            !filters_pass(&join->filters, join->rule, filter))
            return false;
    }
    return true;
}

/* With these variables bound, all further matches give the same result. */
static bool needs_only_one(const RuleJoin *join, uint64_t bound)
{
    return !(join->wanted & ~bound);
}

/* The variables that the remaining atoms, the filters, the steps or the head read. */
static uint64_t live_variables(const RuleJoin *join, uint64_t remaining)
{
    const PlanRule *rule = join->rule;
    uint64_t live = join->wanted | rule_tested_variables(rule);
    for (; remaining; remaining &= remaining - 1)
        live |= pattern_variables(&rule->patterns[__builtin_ctzll(remaining)]);
    return live;
}

static void emit_heads(RuleJoin *join, FactSegment varying)
{
    const PlanRule *rule = join->rule;
    Triple head = pattern_triple(&rule->head, join->values);
    DeltaTarget target = {rule->head.table, head.p, rule->purpose == PURPOSE_CHAIN};
    delta_buffer_add(&join->buffer, delta_buffer_bucket(&join->buffer, target), varying,
                     (Pair){head.s, head.o});
    join->n_produced += varying.count;
}

/* The column of a segment that supplies a position of the head, or NULL if that is bound. */
static const Id *column_for(const RuleJoin *join, VarOrId arg, const PlanPattern *pattern,
                            const FactSegment *segment, size_t offset)
{
    if (arg_value(arg, join->values))
        return NULL;
    return (arg_equal(arg, pattern->s) ? segment->subjects : segment->objects) +
           offset * segment->stride;
}

static bool same_value(const RuleJoin *join, VarOrId a, VarOrId b)
{
    return arg_equal(a, b) ||
           (arg_value(a, join->values) && arg_value(a, join->values) == arg_value(b, join->values));
}

/* Whether the head would be the matched fact itself, as after `?p rdfs:subPropertyOf ?p`. */
static bool is_tautology(const RuleJoin *join, const PlanPattern *pattern)
{
    const PlanPattern *head = &join->rule->head;
    return head->table == pattern->table && same_value(join, head->p, pattern->p) &&
           same_value(join, head->s, pattern->s) && same_value(join, head->o, pattern->o);
}

/* Copies the matches of the last pattern to the head, column by column. */
static void copy_to_head(RuleJoin *join, const PlanPattern *pattern, const FactMatches *matches,
                         JoinPartition partition)
{
    const PlanPattern *head = &join->rule->head;
    for (size_t i = 0; i < matches->n_segments; i++) {
        const FactSegment *segment = &matches->segments[i];
        Interval part =
            take_partition(&(JoinPartition){partition.index, partition.count}, segment->count, 0);
        for (size_t at = part.begin; at < part.end && !join->stopped; at += COPY_BATCH) {
            size_t count = MIN(part.end - at, COPY_BATCH);
            emit_heads(join,
                       (FactSegment){.subjects = column_for(join, head->s, pattern, segment, at),
                                     .objects = column_for(join, head->o, pattern, segment, at),
                                     .count = count,
                                     .stride = segment->stride});
            poll_budget(join, count);
        }
    }
}

/* A loop over the matches of one pattern. */
typedef struct {
    Id *subject, *object; /* The bindings that the loop sets, or NULL. */
    uint64_t added;       /* The variables that the loop binds. */
    bool subject_is_live, object_is_live, only_one;
    PartialMatch next;
} Loop;

static bool loop_over(RuleJoin *join, const Loop *loop, const FactSegment *segment, Interval part,
                      JoinPartition partition)
{
    PartialMatch next = loop->next;
    next.partition = partition;
    bool found = false;
    uint64_t last = UINT64_MAX;
    for (size_t i = part.begin; i < part.end && poll_budget(join, 1); i++) {
        Id s = loop->subject ? segment->subjects[i * segment->stride] : NO_ID;
        Id o = loop->object ? segment->objects[i * segment->stride] : NO_ID;
        uint64_t seen = key_of(loop->subject_is_live ? s : 0, loop->object_is_live ? o : 0);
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

/* The bit of the pattern's only unbound variable, if that is its subject or object; else 0. */
static uint64_t sole_unbound(const PlanPattern *pattern, uint64_t bound)
{
    uint64_t s = arg_variables(pattern->s) & ~bound, o = arg_variables(pattern->o) & ~bound;
    return (s && o) || arg_variables(pattern->p) & ~bound ? 0 : s | o;
}

/* Another pattern whose only unbound variable is that of the pattern at `index`, or -1. */
static int find_partner(const RuleJoin *join, PartialMatch partial, int index)
{
    const PlanPattern *patterns = join->rule->patterns;
    uint64_t variable = sole_unbound(&patterns[index], partial.bound);
    for (uint64_t remaining = partial.remaining & ~(UINT64_C(1) << index); variable && remaining;
         remaining &= remaining - 1)
        if (sole_unbound(&patterns[__builtin_ctzll(remaining)], partial.bound) == variable)
            return __builtin_ctzll(remaining);
    return -1;
}

/* Intersects `matches` with those of the pattern at `partner`, and continues without that
 * pattern. */
static bool bind_intersection(RuleJoin *join, PartialMatch partial, int index,
                              const FactMatches *matches, int partner)
{
    const PlanPattern *pattern = &join->rule->patterns[partner];
    Triple key = pattern_triple(pattern, join->values);
    FactMatches others, common;
    facts_match(join->facts, pattern->table, version_of(join, partner), key, &others);
    bool subjects = !arg_value(join->rule->patterns[index].s, join->values), found = false;
    Id kept[INTERSECT_BATCH];
    for (size_t i = 0; i < matches->n_segments; i++) {
        IdColumn all = segment_column(&matches->segments[i], subjects);
        PartialMatch next = partial;
        next.remaining &= ~(UINT64_C(1) << partner);
        Interval part = take_partition(&next.partition, all.count, MIN_SPLIT);
        for (size_t at = part.begin; at < part.end && !join->stopped; at += INTERSECT_BATCH) {
            IdColumn batch = {all.ids + at * all.stride, MIN(part.end - at, INTERSECT_BATCH),
                              all.stride};
            common.n_segments = 1;
            common.count = intersect(batch, &others, !key.s, kept);
            common.segments[0] = (FactSegment){
                .subjects = kept, .objects = kept, .count = common.count, .stride = 1};
            found |= poll_budget(join, batch.count) && common.count &&
                     bind_ends(join, next, index, &common);
        }
    }
    return found;
}

static bool bind_ends(RuleJoin *join, PartialMatch partial, int index, const FactMatches *matches)
{
    const PlanPattern *pattern = &join->rule->patterns[index];
    uint64_t s = arg_variables(pattern->s) & ~partial.bound;
    uint64_t o = arg_variables(pattern->o) & ~partial.bound;
    PartialMatch next = partial;
    next.remaining &= ~(UINT64_C(1) << index);
    next.bound |= s | o;
    if (!s && !o)
        return search(join, next);
    if (!join->visit && is_tautology(join, pattern))
        return false;
    bool only_one = needs_only_one(join, partial.bound);
    if (!next.remaining && !join->visit && !only_one && s != o &&
        !((s | o) & (rule_tested_variables(join->rule) | arg_variables(join->rule->head.p)))) {
        copy_to_head(join, pattern, matches, partial.partition);
        return true;
    }
    int partner = only_one || matches->count == 1 ? -1 : find_partner(join, partial, index);
    if (partner >= 0)
        return bind_intersection(join, partial, index, matches, partner);

    uint64_t live = live_variables(join, next.remaining);
    Loop loop = {
        .subject = s ? &join->values[pattern->s.var] : NULL,
        .object = o ? &join->values[pattern->o.var] : NULL,
        .added = s | o,
        .subject_is_live = s & live,
        .object_is_live = o & live,
        .only_one = only_one,
        .next = next,
    };
    size_t min_split = (s | o) & live && !only_one ? MIN_SPLIT : SIZE_MAX;
    bool found = false;
    for (size_t i = 0; i < matches->n_segments && !(found && only_one); i++) {
        JoinPartition partition = partial.partition;
        Interval part = take_partition(&partition, matches->segments[i].count, min_split);
        found |= loop_over(join, &loop, &matches->segments[i], part, partition);
    }
    if (loop.subject)
        *loop.subject = NO_ID;
    if (loop.object)
        *loop.object = NO_ID;
    return found;
}

/* Gives a pattern's predicate each value in turn; the pattern is then still to be matched. */
static bool bind_predicate(RuleJoin *join, PartialMatch partial, int index)
{
    const PlanPattern *pattern = &join->rule->patterns[index];
    g_auto(IdVec) spare = {0};
    const IdVec *predicates = facts_predicates(join->facts, pattern->table, version_of(join, index),
                                               pattern_triple(pattern, join->values), &spare);
    bool only_one = needs_only_one(join, partial.bound);
    Interval part =
        take_partition(&partial.partition, predicates->count, only_one ? SIZE_MAX : MIN_SPLIT);
    partial.bound |= arg_variables(pattern->p);
    bool found = false;
    for (size_t i = part.begin; i < part.end && !(found && only_one) && poll_budget(join, 1); i++) {
        join->values[pattern->p.var] = predicates->ids[i];
        found |=
            passes_filters(join, partial.bound, arg_variables(pattern->p)) && search(join, partial);
    }
    join->values[pattern->p.var] = NO_ID;
    return found;
}

/* Whether a partial match that differed only in dead variables has been extended. Else notes it. */
static bool is_repeated(RuleJoin *join, PartialMatch partial)
{
    uint64_t live = live_variables(join, partial.remaining) & partial.bound;
    if (!(partial.varying & ~live) || __builtin_popcountll(live) > MEMO_WIDTH - MEMO_HEADER)
        return false;
    uint64_t remaining = partial.remaining << 1 | (partial.partition.count > 1);
    Id key[MEMO_WIDTH] = {(Id)remaining, remaining >> 32, (Id)live, live >> 32};
    for (size_t at = MEMO_HEADER; live; live &= live - 1)
        key[at++] = join->values[__builtin_ctzll(live)];
    if (join->memo.count >= MEMO_TRIAL + 4 * join->n_memo_hits) {
        tuple_table_reset(&join->memo);
        join->n_memo_hits = 0;
    }
    uint32_t count = join->memo.count;
    bool repeated = tuple_table_add(&join->memo, key) < count;
    join->n_memo_hits += repeated;
    return repeated;
}

/* The variables that are in two of the remaining atoms, or in a filter. */
static uint64_t join_variables(const PlanRule *rule, uint64_t remaining)
{
    uint64_t once = 0, joined = rule_tested_variables(rule);
    for (; remaining; remaining &= remaining - 1) {
        uint64_t variables = pattern_variables(&rule->patterns[__builtin_ctzll(remaining)]);
        joined |= once & variables;
        once |= variables;
    }
    return joined;
}

/* The remaining atoms that would leave more variables live than some other atom. */
static uint64_t widening_atoms(const PlanRule *rule, PartialMatch partial, uint64_t joined)
{
    uint64_t kept = joined | pattern_variables(&rule->head), narrowest = 0;
    int least = INT_MAX;
    for (uint64_t rest = partial.remaining; rest; rest &= rest - 1) {
        uint64_t variables = pattern_variables(&rule->patterns[__builtin_ctzll(rest)]);
        int growth = __builtin_popcountll(variables & ~partial.bound & kept) -
                     __builtin_popcountll(variables & partial.bound & ~kept);
        narrowest = (growth < least ? 0 : narrowest) | (growth <= least ? rest & -rest : 0);
        least = MIN(least, growth);
    }
    return partial.remaining & ~narrowest;
}

/* The remaining atoms that must wait unless they have at most one match; never all of them.
 *
 * An atom whose unbound variables only the head reads multiplies the matches of the others without
 * narrowing them, so it is best copied last. And once a search has branched often, it keeps few
 * variables live, so that the memo bounds its work. */
static uint64_t deferred_atoms(const PlanRule *rule, PartialMatch partial)
{
    uint64_t joined = join_variables(rule, partial.remaining), atoms = 0;
    if (__builtin_popcountll(partial.varying) > MAX_FREE_BRANCHINGS)
        return widening_atoms(rule, partial, joined);
    joined &= ~partial.bound;
    for (uint64_t rest = partial.remaining; joined && rest; rest &= rest - 1) {
        uint64_t unbound =
            pattern_variables(&rule->patterns[__builtin_ctzll(rest)]) & ~partial.bound;
        if (unbound & pattern_variables(&rule->head) && !(unbound & joined))
            atoms |= rest & -rest;
    }
    return atoms;
}

/* Runs an eager step, and searches on. */
static bool run_step(RuleJoin *join, PartialMatch partial, int index)
{
    const PlanStep *step = &join->rule->steps->items[index];
    Id result;
    if (!filters_run_step(&join->filters, join->rule, step, &result))
        return false;
    uint64_t added = step_outputs(step->source) & ~partial.bound;
    if (!result) /* An atom may still bind it. */
        added &= ~rule_atom_variables(join->rule);
    Id *target = &join->values[step->source->target], former = *target;
    *target = step_outputs(step->source) ? result : former;
    partial.bound |= added;
    partial.varying |= partial.varying & step->needs ? added : 0;
    join->pending_steps &= ~(UINT64_C(1) << index);
    bool found = passes_filters(join, partial.bound, added) && search(join, partial);
    join->pending_steps |= UINT64_C(1) << index;
    *target = former;
    return found;
}

/* The first pending step whose inputs are bound, or -1. */
static int ready_step(const RuleJoin *join, uint64_t bound)
{
    for (uint64_t rest = join->pending_steps; rest; rest &= rest - 1)
        if (!(join->rule->steps->items[__builtin_ctzll(rest)].needs & ~bound))
            return __builtin_ctzll(rest);
    return -1;
}

/* Adds to `deferred` the atoms that have the result of a pending step, which would otherwise be
 * joined with its inputs as a cross product. The result is never all the remaining atoms. */
static uint64_t wait_for_steps(const RuleJoin *join, PartialMatch partial, uint64_t deferred)
{
    uint64_t results = 0, waiting = 0;
    for (uint64_t rest = join->pending_steps; rest; rest &= rest - 1)
        results |= step_outputs(join->rule->steps->items[__builtin_ctzll(rest)].source);
    for (uint64_t rest = partial.remaining; rest; rest &= rest - 1)
        if (pattern_variables(&join->rule->patterns[__builtin_ctzll(rest)]) & results &
            ~partial.bound)
            waiting |= rest & -rest;
    if (waiting == partial.remaining)
        return deferred;
    return (waiting | deferred) == partial.remaining ? waiting : waiting | deferred;
}

/* A filter that joins by value and has just one unbound side, or NULL. */
static const PlanFilter *ready_value_join(const PlanRule *rule, uint64_t bound)
{
    for (const PlanFilter *filter = rule->filters; filter < rule->filters + rule->n_filters;
         filter++)
        if (filter->joins_values &&
            !(arg_variables(filter->a) & ~bound) != !(arg_variables(filter->b) & ~bound))
            return filter;
    return NULL;
}

static bool bind_by_value(RuleJoin *join, PartialMatch partial, const PlanFilter *filter)
{
    bool binds_a = arg_variables(filter->a) & ~partial.bound, found = false;
    VarOrId target = binds_a ? filter->a : filter->b;
    g_auto(IdVec) literals = {.budget = join->facts->budget};
    value_join_find(&join->value_join, join->filters.plan, join->filters.known,
                    arg_value(binds_a ? filter->b : filter->a, join->values), &literals);
    partial.bound |= arg_variables(target);
    partial.varying |= literals.count > 1 ? arg_variables(target) : 0;
    for (size_t i = 0; i < literals.count && poll_budget(join, 1); i++) {
        join->values[target.var] = literals.ids[i];
        found |=
            passes_filters(join, partial.bound, arg_variables(target)) && search(join, partial);
    }
    join->values[target.var] = NO_ID;
    return found;
}

/* Extends a partial match to each full match that can give a distinct head. Returns whether there
 * was one. */
static bool search(RuleJoin *join, PartialMatch partial)
{
    int step = G_UNLIKELY(join->pending_steps) ? ready_step(join, partial.bound) : -1;
    if (step >= 0)
        return run_step(join, partial, step);
    if (!partial.remaining) {
        if (join->visit)
            join->stopped |= !join->visit(join->data, join->values);
        else if (partial.partition.index == 0)
            emit_heads(join, (FactSegment){.count = 1});
        return true;
    }
    const PlanFilter *by_value =
        G_UNLIKELY(join->joins_values) ? ready_value_join(join->rule, partial.bound) : NULL;
    if (by_value)
        return bind_by_value(join, partial, by_value);
    FactMatches buffers[2];
    FactMatches *best = &buffers[0], *other = &buffers[1];
    size_t fewest = SIZE_MAX;
    int chosen = 0;
    uint64_t others = partial.remaining & (partial.remaining - 1);
    uint64_t deferred = others & (others - 1) ? deferred_atoms(join->rule, partial) : 0;
    if (G_UNLIKELY(join->pending_steps))
        deferred = wait_for_steps(join, partial, deferred);
    for (uint64_t remaining = partial.remaining; remaining && fewest > 1;
         remaining &= remaining - 1) {
        int index = __builtin_ctzll(remaining);
        const PlanPattern *pattern = &join->rule->patterns[index];
        Triple key = pattern_triple(pattern, join->values);
        if (key.p)
            facts_match(join->facts, pattern->table, version_of(join, index), key, other);
        else
            other->count =
                facts_count_predicates(join->facts, pattern->table, version_of(join, index), key);
        if (other->count < fewest && (other->count <= 1 || !(deferred >> index & 1U))) {
            FactMatches *former = best;
            best = other;
            other = former;
            fewest = best->count;
            chosen = index;
        }
    }
    if (!fewest ||
        (partial.varying && fewest >= (others ? 2 : MEMO_MIN_COPY) && is_repeated(join, partial)))
        return false;
    const PlanPattern *pattern = &join->rule->patterns[chosen];
    bool has_predicate = arg_value(pattern->p, join->values);
    if (fewest > 1)
        partial.varying |=
            (has_predicate ? pattern_variables(pattern) : arg_variables(pattern->p)) &
            ~partial.bound;
    return has_predicate ? bind_ends(join, partial, chosen, best)
                         : bind_predicate(join, partial, chosen);
}

static void start(RuleJoin *join, uint64_t bound, JoinPartition partition)
{
    const PlanRule *rule = join->rule;
    join->stopped = false;
    join->pending_steps = rule->steps ? (UINT64_C(1) << rule->steps->n_eager) - 1 : 0;
    if (join->memo.count)
        tuple_table_reset(&join->memo);
    join->n_memo_hits = 0;
    join->joins_values = false;
    for (size_t i = 0; i < rule->n_filters; i++)
        join->joins_values |= rule->filters[i].joins_values;
    for (size_t i = 0; i < rule->n_filters; i++)
        if (rule->filters[i].variables & ~bound
                ? filters_reject_all(&join->filters, &rule->filters[i])
                : !filters_pass(&join->filters, rule, &rule->filters[i]))
            return;
    search(join, (PartialMatch){(UINT64_C(1) << rule->n_patterns) - 1, bound, partition});
}

size_t join_infer(RuleJoin *join, const PlanRule *rule, int delta_atom, JoinPartition partition)
{
    join->rule = rule;
    join->delta_atom = delta_atom;
    join->visit = NULL;
    join->wanted = pattern_variables(&rule->head);
    join->n_produced = 0;
    if (join->focus && rule->purpose == PURPOSE_CHAIN) {
        join->values[rule->head.s.var] = join->focus;
        start(join, arg_variables(rule->head.s), partition);
        join->values[rule->head.s.var] = NO_ID;
    } else {
        start(join, 0, partition);
    }
    return join->n_produced;
}

bool join_test_filter(RuleJoin *join, const PlanRule *rule, const PlanFilter *filter, Id value)
{
    for (uint64_t rest = filter->variables; rest; rest &= rest - 1)
        join->values[__builtin_ctzll(rest)] = value;
    bool passes = filters_pass(&join->filters, rule, filter);
    memset(join->values, 0, sizeof join->values);
    return passes;
}

static bool unify(RuleJoin *join, VarOrId arg, Id term)
{
    if (!arg_value(arg, join->values))
        join->values[arg.var] = term;
    return arg_value(arg, join->values) == term;
}

void join_search(RuleJoin *join, const JoinSearch *request)
{
    join->rule = request->rule;
    join->delta_atom = request->delta_atom;
    join->visit = request->visit;
    join->data = request->data;
    join->wanted = request->wanted;
    start(join, request->bound, WHOLE);
}

void join_visit(RuleJoin *join, const PlanRule *rule, const Triple *head, MatchVisitor visit,
                void *data)
{
    if (!head || (unify(join, rule->head.s, head->s) && unify(join, rule->head.p, head->p) &&
                  unify(join, rule->head.o, head->o)))
        join_search(join, &(JoinSearch){.rule = rule,
                                        .delta_atom = -1,
                                        .bound = head ? pattern_variables(&rule->head) : 0,
                                        .wanted = UINT64_MAX,
                                        .visit = visit,
                                        .data = data});
    memset(join->values, 0, sizeof join->values);
}
