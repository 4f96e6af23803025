#include "reasoner/remote/triple_requests.h"

#include "reasoner/remote/key_terms.h"

#include <stdlib.h>

enum {
    MAX_BRANCHES = 16, /* In one request. */
};

typedef enum {
    BY_PREDICATE,
    BY_SUBJECT,
    BY_OBJECT,
} LookupEnd;

/* The triples of a predicate, or of any if it is NO_ID, with a key at one end. Four ids, in the
 * order of sorting. */
typedef struct {
    Id end;  /* A LookupEnd. */
    Id kind; /* 0, or the TermKind of the keys, which no request can list. */
    Id predicate;
    Id key; /* NO_ID with a kind. */
} Lookup;

enum {
    LOOKUP_WIDTH = sizeof(Lookup) / sizeof(Id)
};

void triple_requests_init(TripleRequests *requests, Traffic *traffic, DatasetPart part,
                          const char *graph)
{
    *requests = (TripleRequests){.traffic = traffic,
                                 .schema = traffic->schemas->parts[part],
                                 .graphs = traffic->schemas->graphs,
                                 .part = part};
    requests->graphs.only_named = graph;
    requests->terms = dict_new(requests->schema->known->terms);
    tuple_table_init(&requests->covered, LOOKUP_WIDTH, task_budget(traffic->task));
}

void triple_requests_clear(TripleRequests *requests)
{
    tuple_table_clear(&requests->covered);
    dict_free(requests->terms);
}

/* ---- The lookups that are missing ---- */

static bool is_in_schema(const TripleRequests *requests, Id predicate, Id object)
{
    const KnownSchema *known = requests->schema->known;
    if (requests->schema->left_in_store || !predicate || predicate >= dict_end(known->terms))
        return false;
    if (predicate == known->equality && known->listing != known->equations)
        return true;
    if (object >= dict_end(known->terms))
        return known_schema_covers(known, predicate, NO_ID) ||
               (predicate == known->listing->type && known->declarations->count &&
                dict_kind(requests->terms, object) == TERM_BLANK);
    return known_schema_covers(known, predicate, object);
}

static bool was_sent(const TripleRequests *requests, Lookup lookup)
{
    return tuple_table_find(&requests->covered, &lookup.end) != NO_TUPLE;
}

static Lookup lookup_by(const TripleRequests *requests, LookupEnd end, Id predicate, Id key)
{
    const Traffic *traffic = requests->traffic;
    if (key_can_be_named(traffic->client, dict_text(requests->terms, key).data, traffic->task))
        return (Lookup){.end = end, .predicate = predicate, .key = key};
    return (Lookup){.end = end, .kind = dict_kind(requests->terms, key), .predicate = predicate};
}

static bool is_covered(const TripleRequests *requests, Lookup lookup)
{
    Lookup wider = lookup;
    wider.predicate = NO_ID;
    return was_sent(requests, lookup) || was_sent(requests, wider);
}

static void add_pattern(const TripleRequests *requests, Triple pattern, TupleTable *missing)
{
    const Dict *terms = requests->terms;
    if ((pattern.s && dict_kind(terms, pattern.s) == TERM_LITERAL) ||
        (pattern.p && dict_kind(terms, pattern.p) != TERM_IRI) ||
        is_in_schema(requests, pattern.p, pattern.o))
        return;
    Lookup lookup = {.end = BY_PREDICATE, .predicate = pattern.p};
    if (was_sent(requests, lookup))
        return;
    if (pattern.o) {
        lookup = lookup_by(requests, BY_OBJECT, pattern.p, pattern.o);
        if (is_covered(requests, lookup))
            return;
    }
    if (pattern.s) {
        Lookup by_subject = lookup_by(requests, BY_SUBJECT, pattern.p, pattern.s);
        if (is_covered(requests, by_subject))
            return;
        lookup = by_subject.kind && lookup.key ? lookup : by_subject;
    }
    tuple_table_add(missing, &lookup.end);
}

static Names names_of(const Equality *equality, Id *term)
{
    *term = equality_representative(equality, *term);
    return equality_names(equality, term, OBJECT_KINDS);
}

static void add_under_all_names(const TripleRequests *requests, const Id *ids, TupleTable *missing)
{
    const Equality *equality = requests->schema->known->graph->equality;
    Triple first = {ids[0], ids[1], ids[2]};
    Names s = names_of(equality, &first.s), p = names_of(equality, &first.p);
    Names o = names_of(equality, &first.o);
    for (size_t i = 0; i < s.count; i++)
        for (size_t j = 0; j < p.count; j++)
            for (size_t k = 0; k < o.count; k++)
                add_pattern(requests, (Triple){s.ids[i], p.ids[j], o.ids[k]}, missing);
}

static int compare_lookups(const void *left, const void *right)
{
    const Id *a = left, *b = right;
    for (size_t i = 0; i < LOOKUP_WIDTH; i++)
        if (a[i] != b[i])
            return a[i] < b[i] ? -1 : 1;
    return 0;
}

/* ---- Sending them ---- */

typedef struct {
    TripleRequests *requests;
    TupleTable *triples;
    FetchQuery query;
    size_t n_branches, n_terms; /* Of `query`. */
} Batch;

static FetchQuery start_query(const TripleRequests *requests)
{
    return fetch_query_start(&requests->graphs, requests->traffic->client->endpoint->max_values);
}

/* With DISTINCT, since a reply that is cut short can be paged only without repeated rows. */
static Query *build_query(const TripleRequests *requests, const FetchQuery *fetch_query)
{
    GError *failure = NULL;
    Query *query = fetch_query_build(fetch_query, &failure);
    if (query)
        query->root = op_new(query->arena, OP_DISTINCT, &query->root, 1);
    else
        traffic_fail(requests->traffic, failure);
    return query;
}

bool triple_requests_find_graph(TripleRequests *requests)
{
    if (requests->part == PART_DEFAULT)
        return true;
    g_auto(FetchQuery) any = start_query(requests);
    any.everything[requests->part] = true;
    g_autoptr(Query) query = build_query(requests, &any);
    if (!query)
        return false;
    query->root = op_new(query->arena, OP_SLICE, query->root->inputs, 1);
    query->root->limit = 1;
    g_auto(ReplyTable) rows =
        table_for(query, requests->terms, query->arena, task_budget(requests->traffic->task));
    return traffic_fetch(requests->traffic, query, &rows) && rows.n_rows && rows.cells.ids[0];
}

static void keep_rows(Batch *batch, const ReplyTable *rows)
{
    const TripleRequests *requests = batch->requests;
    const Equality *equality = requests->schema->known->graph->equality;
    bool has_blank = false;
    for (size_t i = 0; i < rows->n_rows; i++) {
        const Id *row = rows->cells.ids + i * FETCH_QUERY_WIDTH;
        if (!row[0] || !row[1] || !row[2] || is_in_schema(requests, row[1], row[2]))
            continue;
        Id triple[3];
        for (size_t k = 0; k < G_N_ELEMENTS(triple); k++) {
            triple[k] = equality_representative(equality, row[k]);
            has_blank |= dict_kind(requests->terms, row[k]) == TERM_BLANK;
        }
        tuple_table_add(batch->triples, triple);
    }
    if (has_blank && rows->n_scoped_blanks)
        traffic_use_blank_nodes(requests->traffic);
}

static void flush(Batch *batch)
{
    TripleRequests *requests = batch->requests;
    g_autoptr(Query) query = batch->n_branches ? build_query(requests, &batch->query) : NULL;
    if (query) {
        g_auto(ReplyTable) rows =
            table_for(query, requests->terms, query->arena, task_budget(requests->traffic->task));
        if (traffic_fetch(requests->traffic, query, &rows))
            keep_rows(batch, &rows);
        break_even_pay(&requests->cost, batch->n_terms + rows.n_rows);
    }
    fetch_query_clear(&batch->query);
    *batch = (Batch){requests, batch->triples, start_query(requests)};
}

/* Adds the triples of the predicates, or of any if there are none, with these keys. */
static void add_branches(Batch *batch, Lookup first, Ids predicates, Ids keys)
{
    const TripleRequests *requests = batch->requests;
    size_t most = batch->query.max_values;
    g_autoptr(GPtrArray) predicate_texts = g_ptr_array_new();
    g_autoptr(GPtrArray) key_texts = g_ptr_array_new();
    for (size_t p = 0; p < MAX(predicates.count, 1); p += most) {
        for (size_t k = 0; k < MAX(keys.count, 1) && traffic_ok(requests->traffic); k += most) {
            Ids some = {p ? predicates.ids + p : predicates.ids, MIN(most, predicates.count - p)};
            Ids block = {k ? keys.ids + k : keys.ids, MIN(most, keys.count - k)};
            if (batch->n_branches == MAX_BRANCHES || batch->n_terms + block.count > 2 * most ||
                (first.end == BY_PREDICATE && batch->n_terms + some.count > most))
                flush(batch);
            TermChoices ends[] = {{0}, key_choices(block, first.kind, requests->terms, key_texts)};
            fetch_query_add(&batch->query, requests->part, ends[first.end == BY_SUBJECT],
                            key_choices(some, 0, requests->terms, predicate_texts),
                            ends[first.end == BY_OBJECT]);
            batch->n_branches++;
            batch->n_terms += some.count + block.count;
        }
    }
}

/* The lookups that differ only in their keys. */
typedef struct {
    const Lookup *first;
    size_t count;
} LookupRun;

/* Orders runs by all but their predicates, though the one for any predicate stays apart. */
static int compare_runs(const void *left, const void *right)
{
    const LookupRun *a = left, *b = right;
    if (a->count != b->count)
        return a->count < b->count ? -1 : 1;
    int order = 0;
    for (size_t i = 0; i < a->count && !order; i++) {
        Lookup x = a->first[i], y = b->first[i];
        x.predicate = x.predicate != NO_ID;
        y.predicate = y.predicate != NO_ID;
        order = compare_lookups(&x, &y);
    }
    return order;
}

static void send_lookups(Batch *batch, const Lookup *lookups, size_t count)
{
    g_autoptr(GArray) runs = g_array_new(FALSE, FALSE, sizeof(LookupRun));
    for (size_t begin = 0, end = 0; begin < count; begin = end) {
        while (end < count && memcmp(lookups + begin, lookups + end, offsetof(Lookup, key)) == 0)
            end++;
        g_array_append_vals(runs, &(LookupRun){lookups + begin, end - begin}, 1);
    }
    g_array_sort(runs, compare_runs);
    const LookupRun *all = (LookupRun *)runs->data;
    g_auto(IdVec) predicates = {.budget = batch->triples->cells.budget};
    g_auto(IdVec) keys = {.budget = predicates.budget};
    for (size_t begin = 0, end = 0; begin < runs->len; begin = end) {
        predicates.count = keys.count = 0;
        for (; end < runs->len && compare_runs(all + begin, all + end) == 0; end++)
            if (all[end].first->predicate)
                idvec_push(&predicates, all[end].first->predicate);
        for (size_t i = 0; i < all[begin].count && all[begin].first[i].key; i++)
            idvec_push(&keys, all[begin].first[i].key);
        add_branches(batch, *all[begin].first, (Ids){predicates.ids, predicates.count},
                     (Ids){keys.ids, keys.count});
    }
    flush(batch);
}

/* Whether the predicates of the lookups have fewer triples than the rounds have cost. */
static bool is_cheaper_whole(TripleRequests *requests, const TupleTable *missing)
{
    if (!break_even_is_due(&requests->cost))
        return false;
    g_auto(FetchQuery) whole = start_query(requests);
    for (uint32_t i = 0; i < missing->count; i++) {
        Id predicate = ((const Lookup *)tuple_table_get(missing, i))->predicate;
        const char *text = predicate ? dict_text(requests->terms, predicate).data : NULL;
        if (text)
            fetch_query_add(&whole, requests->part, (TermChoices){0}, term_choice(&text),
                            (TermChoices){0});
    }
    g_autoptr(Query) query =
        g_hash_table_size(whole.predicates[requests->part]) ? build_query(requests, &whole) : NULL;
    return query && traffic_has_at_most(requests->traffic, query, requests->cost.cost);
}

/* Marks the lookups as covered, and appends those that no other of them subsumes. */
static void choose_lookups(TripleRequests *requests, const TupleTable *missing, IdVec *chosen)
{
    bool whole = is_cheaper_whole(requests, missing);
    for (int keyed = 0; keyed <= 1; keyed++) {
        for (uint32_t i = 0; i < missing->count; i++) {
            Lookup lookup = *(const Lookup *)tuple_table_get(missing, i);
            Lookup all = {.end = BY_PREDICATE, .predicate = lookup.predicate};
            lookup = whole && lookup.predicate ? all : lookup;
            if ((lookup.end != BY_PREDICATE) != keyed || was_sent(requests, all) ||
                is_covered(requests, lookup))
                continue;
            tuple_table_add(&requests->covered, &lookup.end);
            idvec_append(chosen, &lookup.end, LOOKUP_WIDTH);
        }
    }
}

void triple_requests_send(TripleRequests *requests, const IdVec *patterns, size_t work,
                          TupleTable *triples)
{
    Budget *budget = triples->cells.budget;
    g_auto(TupleTable) missing;
    tuple_table_init(&missing, LOOKUP_WIDTH, budget);
    for (size_t i = 0; i < patterns->count; i += 3)
        add_under_all_names(requests, patterns->ids + i, &missing);
    if (!missing.count)
        return;
    if (tuple_table_find(&missing, (Id[LOOKUP_WIDTH]){BY_PREDICATE}) != NO_TUPLE) {
        traffic_fail(requests->traffic,
                     g_error_new_literal(RHO_ERROR, RHO_ERROR_UNSUPPORTED,
                                         "the query or a rule reads every triple"));
        return;
    }
    requests->cost.cost += work;
    g_auto(IdVec) chosen = {.budget = budget};
    choose_lookups(requests, &missing, &chosen);
    size_t count = chosen.count / LOOKUP_WIDTH;
    if (count)
        qsort(chosen.ids, count, sizeof(Lookup), compare_lookups);
    Batch batch = {requests, triples, start_query(requests)};
    send_lookups(&batch, (const Lookup *)chosen.ids, count);
    fetch_query_clear(&batch.query);
}
