#include "rules/datalog/facts.h"

#include "rules/datalog/plan.h"

enum {
    UNMERGED_RUNS = 3, /* Most closures end before a merge would pay. */
    ROUNDS_BEFORE_BLOOM = 16,
    SMALL_RUN = 16, /* Swapping this many pairs costs less than synchronising to do it lazily. */
    FEW_PREDICATES = 32, /* Up to this many, trying each beats an index lookup. */
};

static void run_clear(SortedRun *run, Budget *budget)
{
    pairs_clear(&run->by_object, budget);
    pairs_clear(&run->by_subject, budget);
}

static void run_merge(SortedRun *run, SortedRun *other, Budget *budget)
{
    pairs_merge(&run->by_object, &other->by_object, budget);
    if (run->has_by_subject && other->has_by_subject) {
        pairs_merge(&run->by_subject, &other->by_subject, budget);
    } else {
        pairs_clear(&run->by_subject, budget);
        run->has_by_subject = 0;
    }
    run_clear(other, budget);
}

void runs_add(SortedRuns *runs, PairVec pairs, Budget *budget)
{
    size_t count = runs->count;
    for (SortedRun *items = runs->items;
         count > UNMERGED_RUNS &&
         items[count - 2].by_object.count <= 2 * items[count - 1].by_object.count;
         count--)
        run_merge(&items[count - 2], &items[count - 1], budget);
    runs->items = budget_realloc(budget, runs->items, runs->count * sizeof(SortedRun),
                                 (count + 1) * sizeof(SortedRun));
    pairs_trim(&pairs, budget);
    runs->items[count] = (SortedRun){pairs};
    runs->count = count + 1;
    if (count && runs->items[count - 1].has_by_subject && pairs.count <= SMALL_RUN) {
        runs->items[count].by_subject = pairs_swapped(&pairs, budget);
        runs->items[count].has_by_subject = 1;
    }
}

void runs_clear(SortedRuns *runs, Budget *budget)
{
    for (size_t i = 0; i < runs->count; i++)
        run_clear(&runs->items[i], budget);
    budget_realloc(budget, runs->items, runs->count * sizeof(SortedRun), 0);
    *runs = (SortedRuns){0};
}

static void add_input(InputLayers *input, const Layer *layer)
{
    if (layer)
        input->layers[input->count++] = layer;
}

static void list_input_predicates(Facts *facts, uint32_t table)
{
    const InputLayers *input = &facts->input[table];
    IdVec *all = &facts->predicates[table].all;
    all->budget = facts->predicates[table].delta.budget = facts->budget;
    for (size_t i = 0; i < input->count; i++)
        idvec_append(all, input->layers[i]->pso.keys, input->layers[i]->pso.n_keys);
    if (input->count > 1)
        all->count = ids_sort_unique(all->ids, all->count);
}

static void start_table(Facts *facts, const Closure *base, uint32_t table)
{
    const Graph *graph = facts->graph;
    InputLayers *input = &facts->input[table];
    size_t n_shared = base ? base->n_layers : 0;
    add_input(input, base ? base->tables[table] : NULL);
    add_input(input, base && table == TABLE_GRAPH ? base->inferred : NULL);
    input->n_old = input->count + (table == TABLE_GRAPH ? n_shared : 0);
    for (size_t i = 0; table == TABLE_GRAPH && i < graph->n_layers; i++) {
        add_input(input, graph->layers[i]);
        facts->n_own += i < n_shared ? 0 : graph->layers[i]->n_triples;
    }
    list_input_predicates(facts, table);
}

static Facts *allocate(const Graph *graph, size_t n_tables, Budget *budget)
{
    Facts *facts = g_new(Facts, 1);
    *facts = (Facts){
        .graph = graph,
        .budget = budget,
        .pool = thread_pool_new(),
        .relations.budget = budget,
        .delta = g_ptr_array_new(),
        .input = g_new0(InputLayers, n_tables),
        .n_tables = n_tables,
        .predicates = g_new0(TablePredicates, n_tables),
    };
    return facts;
}

Facts *facts_new_empty(const Graph *graph, Budget *budget)
{
    return allocate(graph, N_FIXED_TABLES, budget);
}

uint32_t facts_add_table(Facts *facts, const Layer *const *layers, size_t n_layers)
{
    uint32_t table = facts->n_tables++;
    if (facts->n_tables > facts->table_capacity) {
        facts->table_capacity = 2 * facts->n_tables;
        facts->input = g_renew(InputLayers, facts->input, facts->table_capacity);
        facts->predicates = g_renew(TablePredicates, facts->predicates, facts->table_capacity);
    }
    facts->input[table] = (InputLayers){.n_old = n_layers};
    facts->predicates[table] = (TablePredicates){0};
    for (size_t i = 0; i < n_layers; i++)
        add_input(&facts->input[table], layers[i]);
    list_input_predicates(facts, table);
    return table;
}

Facts *facts_new(const Graph *graph, const Closure *base, size_t n_tables, Budget *budget)
{
    Facts *facts = allocate(graph, n_tables, budget);
    facts->has_base = base != NULL;
    for (uint32_t table = 0; table < n_tables; table++)
        start_table(facts, base, table);
    facts->n_delta = facts->n_own;
    return facts;
}

void facts_free(Facts *facts)
{
    for (size_t i = 0; i < facts->relations.n_slots; i++) {
        DerivedRelation *relation = facts->relations.slots[i].value;
        if (relation) {
            runs_clear(&relation->runs, facts->budget);
            bloom_reset(&relation->bloom, 0, facts->budget);
            budget_realloc(facts->budget, relation, sizeof *relation, 0);
        }
    }
    for (size_t i = 0; i < facts->n_tables; i++) {
        idvec_clear(&facts->predicates[i].all);
        idvec_clear(&facts->predicates[i].delta);
        runs_clear(&facts->predicates[i].index[0], facts->budget);
        runs_clear(&facts->predicates[i].index[1], facts->budget);
    }
    keymap_clear(&facts->relations);
    thread_pool_free(facts->pool);
    g_ptr_array_unref(facts->delta);
    g_free(facts->input);
    g_free(facts->predicates);
    g_free(facts);
}

/* ---- Matching ---- */

static void add_segment(FactMatches *matches, FactSegment segment)
{
    matches->segments[matches->n_segments] = segment;
    matches->n_segments += segment.count > 0;
    matches->count += segment.count;
}

static FactSegment match_layer(const Layer *layer, Triple key)
{
    if (!key.s && !key.o) {
        Range range = index_range(&layer->pso, key.p);
        return (FactSegment){.subjects = layer->pso.second + range.begin,
                             .objects = layer->pso.third + range.begin,
                             .count = range.end - range.begin,
                             .stride = 1};
    }
    if (key.s && key.o)
        return (FactSegment){.count = layer_contains(layer, key), .stride = 1};
    const Index *index = key.s ? &layer->spo : &layer->ops;
    Range range = index_narrow(index, index_range(index, key.s ? key.s : key.o), key.p);
    const Id *found = index->third + range.begin;
    return (FactSegment){.subjects = key.s ? NULL : found,
                         .objects = key.s ? found : NULL,
                         .count = range.end - range.begin,
                         .stride = 1};
}

/* The pairs that match `major` and `minor`. NO_ID is a wildcard; `minor` counts only with
 * `major`. */
static FactSegment match_pairs(const PairVec *pairs, Id major, Id minor)
{
    size_t begin = 0, end = pairs->count;
    if (major) {
        begin = pairs_lower_bound(pairs->items, 0, end, key_of(major, minor));
        end = pairs_gallop(pairs->items, begin, end,
                           minor ? key_of(major, minor) + 1 : key_of(major + 1, 0));
    }
    if (begin == end)
        return (FactSegment){0};
    return (FactSegment){.subjects = &pairs->items[begin].minor,
                         .objects = &pairs->items[begin].major,
                         .count = end - begin,
                         .stride = 2};
}

static FactSegment match_run(SortedRun *run, Triple key, Budget *budget)
{
    if (key.o || !key.s)
        return match_pairs(&run->by_object, key.o, key.s);
    if (g_once_init_enter(&run->has_by_subject)) {
        run->by_subject = pairs_swapped(&run->by_object, budget);
        g_once_init_leave(&run->has_by_subject, 1);
    }
    FactSegment swapped = match_pairs(&run->by_subject, key.s, NO_ID);
    return (FactSegment){.subjects = swapped.objects,
                         .objects = swapped.subjects,
                         .count = swapped.count,
                         .stride = swapped.stride};
}

/* The range of the table's input layers that belong to `version`. */
static Range input_range(const Facts *facts, uint32_t table, FactVersion version)
{
    const InputLayers *input = &facts->input[table];
    return (Range){version & VERSION_OLD ? 0 : input->n_old,
                   version & (facts->round ? VERSION_OLD : VERSION_DELTA) ? input->count
                                                                          : input->n_old};
}

void facts_match(const Facts *facts, uint32_t table, FactVersion version, Triple key,
                 FactMatches *matches)
{
    matches->count = matches->n_segments = 0;
    size_t enough = key.s && key.o ? 1 : SIZE_MAX;
    Range input = input_range(facts, table, version);
    for (size_t i = input.begin; i < input.end && matches->count < enough; i++)
        add_segment(matches, match_layer(facts->input[table].layers[i], key));

    const DerivedRelation *relation = facts_relation(facts, table, key.p);
    if (!relation || !relation->runs.count)
        return;
    size_t n_old = relation->runs.count - (relation->round == facts->round);
    size_t end = version & VERSION_DELTA ? relation->runs.count : n_old;
    for (size_t i = version & VERSION_OLD ? 0 : n_old; i < end && matches->count < enough; i++)
        add_segment(matches, match_run(&relation->runs.items[i], key, facts->budget));
}

/* ---- Predicates ---- */

static const IdVec *listed_predicates(const Facts *facts, uint32_t table, FactVersion version)
{
    const TablePredicates *predicates = &facts->predicates[table];
    return version == VERSION_DELTA && facts->round ? &predicates->delta : &predicates->all;
}

static bool is_worth_looking_up(const Facts *facts, uint32_t table, FactVersion version, Triple key)
{
    return (key.s || key.o) && listed_predicates(facts, table, version)->count > FEW_PREDICATES;
}

size_t facts_count_predicates(const Facts *facts, uint32_t table, FactVersion version, Triple key)
{
    return is_worth_looking_up(facts, table, version, key)
               ? FEW_PREDICATES
               : listed_predicates(facts, table, version)->count;
}

bool facts_can_match(const Facts *facts, uint32_t table, FactVersion version, Triple key)
{
    if (!key.p)
        return facts_count_predicates(facts, table, version, key);
    FactMatches matches;
    facts_match(facts, table, version, key, &matches);
    return matches.count;
}

static void index_predicates(const Facts *facts, const DerivedRelation *relation,
                             const PairVec *pairs)
{
    for (size_t side = 0; side < 2; side++) {
        PairVec predicate_index = {0};
        pairs_reserve(&predicate_index, pairs->count, facts->budget);
        for (; predicate_index.count < pairs->count; predicate_index.count++) {
            Pair pair = pairs->items[predicate_index.count];
            predicate_index.items[predicate_index.count] =
                (Pair){relation->predicate, side ? pair.major : pair.minor};
        }
        pairs_sort_unique(&predicate_index, facts->budget);
        runs_add(&facts->predicates[relation->table].index[side], predicate_index, facts->budget);
    }
}

static void build_predicate_index(const Facts *facts, uint32_t table)
{
    const IdVec *all = &facts->predicates[table].all;
    for (size_t i = 0; i < all->count; i++) {
        const DerivedRelation *relation = facts_relation(facts, table, all->ids[i]);
        for (size_t k = 0; relation && k < relation->runs.count; k++)
            index_predicates(facts, relation, &relation->runs.items[k].by_object);
    }
}

const IdVec *facts_predicates(const Facts *facts, uint32_t table, FactVersion version, Triple key,
                              IdVec *spare)
{
    if (!is_worth_looking_up(facts, table, version, key))
        return listed_predicates(facts, table, version);
    Id term = key.s ? key.s : key.o;
    Range input = input_range(facts, table, version);
    for (size_t i = input.begin; i < input.end; i++) {
        const Layer *layer = facts->input[table].layers[i];
        const Index *index = key.s ? &layer->spo : &layer->ops;
        for (Range range = index_range(index, term); range.begin < range.end;) {
            idvec_push(spare, index->second[range.begin]);
            range.begin = index_narrow(index, range, index->second[range.begin]).end;
        }
    }
    if (g_once_init_enter(&facts->predicates[table].has_index)) {
        build_predicate_index(facts, table);
        g_once_init_leave(&facts->predicates[table].has_index, 1);
    }
    const SortedRuns *predicate_index = &facts->predicates[table].index[!key.s];
    for (size_t i = 0; i < predicate_index->count; i++) {
        FactSegment found = match_pairs(&predicate_index->items[i].by_object, term, NO_ID);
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

static void subtract_layer(PairVec *pairs, const Layer *layer, Id predicate)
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

/* Newest run first: a rederived fact is most likely a recent one. */
static void subtract_runs(PairVec *pairs, const SortedRuns *runs)
{
    for (size_t i = runs->count; i-- > 0;)
        pairs_subtract(pairs, &runs->items[i].by_object);
}

void facts_subtract(const Facts *facts, uint32_t table, Id predicate, PairVec *pairs)
{
    const DerivedRelation *relation = facts_relation(facts, table, predicate);
    if (relation && relation->bloom.words) {
        PairVec positives = bloom_take_positives(&relation->bloom, pairs, facts->budget);
        subtract_runs(&positives, &relation->runs);
        pairs_merge(pairs, &positives, facts->budget);
    } else if (relation) {
        subtract_runs(pairs, &relation->runs);
    }
    const InputLayers *input = &facts->input[table];
    for (size_t i = 0; i < input->count; i++)
        if (layer_has_predicate(input->layers[i], predicate))
            subtract_layer(pairs, input->layers[i], predicate);
}

PairVec facts_copy(const Facts *facts, Id predicate, FactVersion version)
{
    FactMatches matches;
    facts_match(facts, TABLE_GRAPH, version, (Triple){.p = predicate}, &matches);
    PairVec pairs = {0};
    pairs_reserve(&pairs, matches.count, facts->budget);
    for (const FactSegment *from = matches.segments; from < matches.segments + matches.n_segments;
         from++)
        for (size_t at = 0; at < from->count * from->stride; at += from->stride)
            pairs.items[pairs.count++] = (Pair){from->subjects[at], from->objects[at]};
    pairs_sort_unique(&pairs, facts->budget);
    return pairs;
}

/* ---- Writing ---- */

DerivedRelation *facts_ensure_relation(Facts *facts, uint32_t table, Id predicate)
{
    DerivedRelation **relation =
        (DerivedRelation **)keymap_put(&facts->relations, key_of(table, predicate));
    if (*relation)
        return *relation;
    *relation = budget_realloc(facts->budget, NULL, 0, sizeof(DerivedRelation));
    **relation = (DerivedRelation){table, predicate};
    bool listed = false;
    const InputLayers *input = &facts->input[table];
    for (size_t i = 0; i < input->count; i++)
        listed |= layer_has_predicate(input->layers[i], predicate);
    if (!listed)
        idvec_push(&facts->predicates[table].all, predicate);
    return *relation;
}

void facts_next_round(Facts *facts)
{
    for (size_t i = 0; i < facts->delta->len; i++)
        facts->predicates[((DerivedRelation *)facts->delta->pdata[i])->table].delta.count = 0;
    g_ptr_array_set_size(facts->delta, 0);
    facts->n_delta = 0;
    facts->round++;
}

/* Adds the last run to the Bloom filter, which is rebuilt when full. After many rounds a delta is
 * sparse relative to the runs, so each lookup that the filter saves would miss the cache several
 * times in each run. */
static void update_bloom(DerivedRelation *relation, Budget *budget)
{
    const SortedRuns *runs = &relation->runs;
    size_t first = runs->count - 1;
    if (relation->bloom.n_free < runs->items[first].by_object.count) {
        size_t count = 0;
        for (size_t i = 0; i < runs->count; i++)
            count += runs->items[i].by_object.count;
        bloom_reset(&relation->bloom, count, budget);
        first = 0;
    }
    for (size_t i = first; i < runs->count; i++)
        bloom_add(&relation->bloom, &runs->items[i].by_object);
}

void facts_add(const Facts *facts, DerivedRelation *relation, PairVec pairs)
{
    if (!pairs.count) {
        pairs_clear(&pairs, facts->budget);
        return;
    }
    runs_add(&relation->runs, pairs, facts->budget);
    relation->round = facts->round;
    if (++relation->n_rounds > ROUNDS_BEFORE_BLOOM)
        update_bloom(relation, facts->budget);
}

void facts_publish(Facts *facts, DerivedRelation *relation)
{
    if (!relation->runs.count || relation->round != facts->round)
        return;
    const PairVec *pairs = &relation->runs.items[relation->runs.count - 1].by_object;
    g_ptr_array_add(facts->delta, relation);
    idvec_push(&facts->predicates[relation->table].delta, relation->predicate);
    facts->n_delta += pairs->count;
    facts->n_derived += pairs->count;
    facts->n_inferred += relation->table == TABLE_GRAPH ? pairs->count : 0;
    if (facts->predicates[relation->table].has_index)
        index_predicates(facts, relation, pairs);
}
