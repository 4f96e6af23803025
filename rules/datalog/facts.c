#include "rules/datalog/facts.h"

#include "rules/datalog/plan.h"

enum {
    UNMERGED_RUNS = 3, /* Most closures end before a merge would pay. */
    UNSIEVED_ROUNDS = 16,
    FEW_PREDICATES = 32, /* So many are sooner tried than looked up. */
};

static void run_clear(Run *run, Budget *budget)
{
    pairs_clear(&run->by_object, budget);
    pairs_clear(&run->by_subject, budget);
}

static void run_absorb(Run *run, Run *other, Budget *budget)
{
    pairs_absorb(&run->by_object, &other->by_object, budget);
    if (run->has_by_subject && other->has_by_subject) {
        pairs_absorb(&run->by_subject, &other->by_subject, budget);
    } else {
        pairs_clear(&run->by_subject, budget);
        run->has_by_subject = 0;
    }
    run_clear(other, budget);
}

void runs_add(Runs *runs, Pairs pairs, Budget *budget)
{
    size_t count = runs->count;
    for (Run *items = runs->items;
         count > UNMERGED_RUNS &&
         items[count - 2].by_object.count <= 2 * items[count - 1].by_object.count;
         count--)
        run_absorb(&items[count - 2], &items[count - 1], budget);
    runs->items =
        budget_realloc(budget, runs->items, runs->count * sizeof(Run), (count + 1) * sizeof(Run));
    pairs_trim(&pairs, budget);
    runs->items[count] = (Run){pairs};
    runs->count = count + 1;
}

void runs_clear(Runs *runs, Budget *budget)
{
    for (size_t i = 0; i < runs->count; i++)
        run_clear(&runs->items[i], budget);
    budget_realloc(budget, runs->items, runs->count * sizeof(Run), 0);
    *runs = (Runs){0};
}

static void give(Given *given, const Layer *layer)
{
    if (layer)
        given->layers[given->count++] = layer;
}

static void start_table(Facts *facts, const Closure *base, uint32_t table)
{
    const Graph *graph = facts->graph;
    Given *given = &facts->given[table];
    size_t n_shared = base ? base->n_layers : 0;
    give(given, base ? base->tables[table] : NULL);
    give(given, base && table == TABLE_GRAPH ? base->inferred : NULL);
    given->n_old = given->count + (table == TABLE_GRAPH ? n_shared : 0);
    for (size_t i = 0; table == TABLE_GRAPH && i < graph->n_layers; i++) {
        give(given, graph->layers[i]);
        facts->n_own += i < n_shared ? 0 : graph->layers[i]->n_triples;
    }
    IdVec *all = &facts->predicates[table].all;
    all->budget = facts->predicates[table].fresh.budget = facts->budget;
    for (size_t i = 0; i < given->count; i++)
        idvec_append(all, given->layers[i]->pso.keys, given->layers[i]->pso.n_keys);
    if (given->count > 1)
        all->count = ids_sort_unique(all->ids, all->count);
}

Facts *facts_new(const Graph *graph, const Closure *base, size_t n_tables, Budget *budget)
{
    Facts *facts = g_new(Facts, 1);
    *facts = (Facts){
        .graph = graph,
        .budget = budget,
        .pool = thread_pool_new(),
        .relations.budget = budget,
        .fresh = g_ptr_array_new(),
        .has_base = base != NULL,
        .given = g_new0(Given, n_tables),
        .n_tables = n_tables,
        .predicates = g_new0(Predicates, n_tables),
    };
    for (uint32_t table = 0; table < n_tables; table++)
        start_table(facts, base, table);
    facts->n_fresh = facts->n_own;
    return facts;
}

void facts_free(Facts *facts)
{
    for (size_t i = 0; i < facts->relations.n_slots; i++) {
        Relation *relation = facts->relations.slots[i].value;
        if (relation) {
            runs_clear(&relation->runs, facts->budget);
            sieve_reset(&relation->sieve, 0, facts->budget);
            budget_realloc(facts->budget, relation, sizeof *relation, 0);
        }
    }
    for (size_t i = 0; i < facts->n_tables; i++) {
        idvec_clear(&facts->predicates[i].all);
        idvec_clear(&facts->predicates[i].fresh);
    }
    runs_clear(&facts->around[0], facts->budget);
    runs_clear(&facts->around[1], facts->budget);
    keymap_clear(&facts->relations);
    thread_pool_free(facts->pool);
    g_ptr_array_unref(facts->fresh);
    g_free(facts->given);
    g_free(facts->predicates);
    g_free(facts);
}

/* ---- Matching ---- */

static void add_segment(Matches *matches, Segment segment)
{
    matches->segments[matches->n_segments] = segment;
    matches->n_segments += segment.count > 0;
    matches->count += segment.count;
}

static Segment match_layer(const Layer *layer, Triple key)
{
    if (!key.s && !key.o) {
        Range range = index_range(&layer->pso, key.p);
        return (Segment){layer->pso.second + range.begin, layer->pso.third + range.begin,
                         range.end - range.begin, 1};
    }
    if (key.s && key.o)
        return (Segment){NULL, NULL, layer_contains(layer, key), 1};
    const Index *index = key.s ? &layer->spo : &layer->ops;
    Range range = index_narrow(index, index_range(index, key.s ? key.s : key.o), key.p);
    const Id *found = index->third + range.begin;
    return (Segment){key.s ? NULL : found, key.s ? found : NULL, range.end - range.begin, 1};
}

/* The pairs with this major id, or all for NO_ID; of those, the same for the minor id. */
static Segment match_pairs(const Pairs *pairs, Id major, Id minor)
{
    size_t begin = 0, end = pairs->count;
    if (major) {
        begin = pairs_lower_bound(pairs->items, 0, end, key_of(major, minor));
        end = pairs_gallop(pairs->items, begin, end,
                           minor ? key_of(major, minor) + 1 : key_of(major + 1, 0));
    }
    if (begin == end)
        return (Segment){0};
    return (Segment){&pairs->items[begin].minor, &pairs->items[begin].major, end - begin, 2};
}

static Segment match_run(Run *run, Triple key, Budget *budget)
{
    if (key.o || !key.s)
        return match_pairs(&run->by_object, key.o, key.s);
    if (g_once_init_enter(&run->has_by_subject)) {
        run->by_subject = pairs_swapped(&run->by_object, budget);
        g_once_init_leave(&run->has_by_subject, 1);
    }
    Segment swapped = match_pairs(&run->by_subject, key.s, NO_ID);
    return (Segment){swapped.objects, swapped.subjects, swapped.count, swapped.stride};
}

/* The positions of the table's given layers that have this age. */
static Range given_at(const Facts *facts, uint32_t table, Age age)
{
    const Given *given = &facts->given[table];
    return (Range){age & AGE_OLD ? 0 : given->n_old,
                   age & (facts->round ? AGE_OLD : AGE_FRESH) ? given->count : given->n_old};
}

void facts_match(const Facts *facts, uint32_t table, Age age, Triple key, Matches *matches)
{
    matches->count = matches->n_segments = 0;
    size_t enough = key.s && key.o ? 1 : SIZE_MAX;
    Range given = given_at(facts, table, age);
    for (size_t i = given.begin; i < given.end && matches->count < enough; i++)
        add_segment(matches, match_layer(facts->given[table].layers[i], key));

    const Relation *relation = facts_relation(facts, table, key.p);
    if (!relation || !relation->runs.count)
        return;
    size_t n_old = relation->runs.count - (relation->round == facts->round);
    size_t end = age & AGE_FRESH ? relation->runs.count : n_old;
    for (size_t i = age & AGE_OLD ? 0 : n_old; i < end && matches->count < enough; i++)
        add_segment(matches, match_run(&relation->runs.items[i], key, facts->budget));
}

/* ---- Predicates ---- */

static const IdVec *listed_predicates(const Facts *facts, uint32_t table, Age age)
{
    const Predicates *predicates = &facts->predicates[table];
    return age == AGE_FRESH && facts->round ? &predicates->fresh : &predicates->all;
}

static bool is_worth_looking_up(const Facts *facts, uint32_t table, Age age, Triple key)
{
    return table == TABLE_GRAPH && (key.s || key.o) &&
           listed_predicates(facts, table, age)->count > FEW_PREDICATES;
}

size_t facts_count_predicates(const Facts *facts, uint32_t table, Age age, Triple key)
{
    return is_worth_looking_up(facts, table, age, key)
               ? FEW_PREDICATES
               : listed_predicates(facts, table, age)->count;
}

static void note_around(Facts *facts, Id predicate, const Pairs *pairs)
{
    for (size_t side = 0; side < 2; side++) {
        Pairs around = {0};
        pairs_reserve(&around, pairs->count, facts->budget);
        for (; around.count < pairs->count; around.count++) {
            Pair pair = pairs->items[around.count];
            around.items[around.count] = (Pair){predicate, side ? pair.major : pair.minor};
        }
        pairs_sort_unique(&around, facts->budget);
        runs_add(&facts->around[side], around, facts->budget);
    }
}

static void start_around(Facts *facts)
{
    for (size_t i = 0; i < facts->relations.n_slots; i++) {
        const Relation *relation = facts->relations.slots[i].value;
        for (size_t k = 0; relation && relation->table == TABLE_GRAPH && k < relation->runs.count;
             k++)
            note_around(facts, relation->predicate, &relation->runs.items[k].by_object);
    }
}

const IdVec *facts_predicates(const Facts *facts, uint32_t table, Age age, Triple key, IdVec *spare)
{
    if (!is_worth_looking_up(facts, table, age, key))
        return listed_predicates(facts, table, age);
    Id term = key.s ? key.s : key.o;
    Range given = given_at(facts, table, age);
    for (size_t i = given.begin; i < given.end; i++) {
        const Layer *layer = facts->given[table].layers[i];
        const Index *index = key.s ? &layer->spo : &layer->ops;
        for (Range range = index_range(index, term); range.begin < range.end;) {
            idvec_push(spare, index->second[range.begin]);
            range.begin = index_narrow(index, range, index->second[range.begin]).end;
        }
    }
    if (g_once_init_enter(&((Facts *)facts)->has_around)) {
        start_around((Facts *)facts);
        g_once_init_leave(&((Facts *)facts)->has_around, 1);
    }
    const Runs *around = &facts->around[!key.s];
    for (size_t i = 0; i < around->count; i++) {
        Segment found = match_pairs(&around->items[i].by_object, term, NO_ID);
        for (size_t k = 0; k < found.count; k++)
            idvec_push(spare, found.subjects[k * found.stride]);
    }
    spare->count = ids_sort_unique(spare->ids, spare->count);
    return spare;
}

/* ---- Sets of facts ---- */

static bool layer_has_predicate(const Layer *layer, Id predicate)
{
    Range range = index_range(&layer->pso, predicate);
    return range.begin < range.end;
}

static uint32_t gallop_ids(const Id *ids, Range range, Id id)
{
    size_t begin = range.begin, step = 1;
    while (begin + step <= range.end && ids[begin + step - 1] < id) {
        begin += step;
        step *= 2;
    }
    return (uint32_t)ids_lower_bound(ids, begin, MIN(begin + step - 1, range.end), id);
}

static void subtract_layer(Pairs *pairs, const Layer *layer, Id predicate)
{
    const Index *ops = &layer->ops;
    size_t kept = 0;
    Id object = NO_ID;
    Range subjects = {0};
    for (size_t i = 0, count = pairs->count; i < count; i++) {
        Pair pair = pairs->items[i];
        if (pair.major != object) {
            object = pair.major;
            subjects = index_narrow(ops, index_range(ops, object), predicate);
        }
        subjects.begin = gallop_ids(ops->third, subjects, pair.minor);
        if (subjects.begin < subjects.end && ops->third[subjects.begin] == pair.minor)
            subjects.begin++;
        else
            pairs->items[kept++] = pair;
    }
    pairs->count = kept;
}

/* A pair that is found again was most likely found last. */
static void subtract_runs(Pairs *pairs, const Runs *runs)
{
    for (size_t i = runs->count; i-- > 0;)
        pairs_subtract(pairs, &runs->items[i].by_object);
}

void facts_subtract(const Facts *facts, uint32_t table, Id predicate, Pairs *pairs)
{
    const Relation *relation = facts_relation(facts, table, predicate);
    if (relation && relation->sieve.words) {
        Pairs suspects = sieve_take_suspects(&relation->sieve, pairs, facts->budget);
        subtract_runs(&suspects, &relation->runs);
        pairs_absorb(pairs, &suspects, facts->budget);
    } else if (relation) {
        subtract_runs(pairs, &relation->runs);
    }
    const Given *given = &facts->given[table];
    for (size_t i = 0; i < given->count; i++)
        if (layer_has_predicate(given->layers[i], predicate))
            subtract_layer(pairs, given->layers[i], predicate);
}

Pairs facts_copy(const Facts *facts, Id predicate, Age age)
{
    Matches matches;
    facts_match(facts, TABLE_GRAPH, age, (Triple){.p = predicate}, &matches);
    Pairs pairs = {0};
    pairs_reserve(&pairs, matches.count, facts->budget);
    for (const Segment *from = matches.segments; from < matches.segments + matches.n_segments;
         from++)
        for (size_t at = 0; at < from->count * from->stride; at += from->stride)
            pairs.items[pairs.count++] = (Pair){from->subjects[at], from->objects[at]};
    pairs_sort_unique(&pairs, facts->budget);
    return pairs;
}

/* ---- Writing ---- */

Relation *facts_ensure_relation(Facts *facts, uint32_t table, Id predicate)
{
    Relation **relation = (Relation **)keymap_put(&facts->relations, key_of(table, predicate));
    if (*relation)
        return *relation;
    *relation = budget_realloc(facts->budget, NULL, 0, sizeof(Relation));
    **relation = (Relation){table, predicate};
    bool listed = false;
    const Given *given = &facts->given[table];
    for (size_t i = 0; i < given->count; i++)
        listed |= layer_has_predicate(given->layers[i], predicate);
    if (!listed)
        idvec_push(&facts->predicates[table].all, predicate);
    return *relation;
}

void facts_next_round(Facts *facts)
{
    for (size_t i = 0; i < facts->fresh->len; i++)
        facts->predicates[((Relation *)facts->fresh->pdata[i])->table].fresh.count = 0;
    g_ptr_array_set_size(facts->fresh, 0);
    facts->n_fresh = 0;
    facts->round++;
}

/* Over many rounds the pairs of each are few and far between in the runs, and to look for one
 * there costs several cache misses in each. */
static void sieve_last_run(Relation *relation, Budget *budget)
{
    const Runs *runs = &relation->runs;
    size_t first = runs->count - 1;
    if (relation->sieve.room < runs->items[first].by_object.count) {
        size_t count = 0;
        for (size_t i = 0; i < runs->count; i++)
            count += runs->items[i].by_object.count;
        sieve_reset(&relation->sieve, count, budget);
        first = 0;
    }
    for (size_t i = first; i < runs->count; i++)
        sieve_add(&relation->sieve, &runs->items[i].by_object);
}

void facts_add(const Facts *facts, Relation *relation, Pairs pairs)
{
    if (!pairs.count) {
        pairs_clear(&pairs, facts->budget);
        return;
    }
    runs_add(&relation->runs, pairs, facts->budget);
    relation->round = facts->round;
    if (++relation->n_rounds > UNSIEVED_ROUNDS)
        sieve_last_run(relation, facts->budget);
}

void facts_announce(Facts *facts, Relation *relation)
{
    if (!relation->runs.count || relation->round != facts->round)
        return;
    const Pairs *pairs = &relation->runs.items[relation->runs.count - 1].by_object;
    g_ptr_array_add(facts->fresh, relation);
    idvec_push(&facts->predicates[relation->table].fresh, relation->predicate);
    facts->n_fresh += pairs->count;
    if (relation->table != TABLE_GRAPH)
        return;
    facts->n_inferred += pairs->count;
    if (facts->has_around)
        note_around(facts, relation->predicate, pairs);
}
