#include "reasoner/remote/spellings.h"

#include "engine/syntax/parse.h"

enum {
    BATCH = 16,        /* Constants in one query. Each has a bit in a mask. */
    MAX_SUBJECTS = 32, /* Listing more would repeat a long VALUES block for each constant. */
};

/* The columns of a reply. The first four are those of the fetch query. */
enum {
    SUBJECT,
    PREDICATE,
    OBJECT,
    GRAPH,
    CONSTANT,
    IS_SAME,
    IS_EQUAL,
    WIDTH
};

typedef struct {
    const char *term;
    GPtrArray *matches;
} Constant;

struct Spellings {
    Arena *arena;
    GPtrArray *constants;
    GHashTable *by_term;
};

/* A subject, predicate and graph at which the store matched a constant. SPARQL cannot return the
 * object of that triple, so the reply has every object there, with the store's comparisons. */
typedef struct {
    Id subject, predicate, graph;
    unsigned constant;
    unsigned best_rank;
    Id spelling;
    bool has_several; /* Of spellings. */
} Match;

typedef struct {
    const RemoteQuery *fetch;
    const GraphsRead *graphs;
    const ReplyTable *triples;
    const char *scope; /* VALUES blocks that every fetched triple with a typed literal passes. */
    bool may_be_derived;
    Arena *arena; /* For the terms. */
    Constant *const *constants;
    size_t count;
} Batch;

Spellings *spellings_new(Arena *arena)
{
    Spellings *spellings = ARENA_NEW(arena, Spellings, 1);
    *spellings = (Spellings){
        arena,
        ARENA_OWN(arena, g_ptr_array_new(), g_ptr_array_unref),
        ARENA_OWN(arena, g_hash_table_new(g_str_hash, g_str_equal), g_hash_table_unref),
    };
    return spellings;
}

bool spellings_may_vary(const char *term)
{
    return term && term_kind(term) == TERM_LITERAL && g_str_has_suffix(term, ">");
}

TermChoices spellings_of(Spellings *spellings, const char *term)
{
    Constant *constant = g_hash_table_lookup(spellings->by_term, term);
    if (!constant) {
        Arena *arena = spellings->arena;
        constant = ARENA_NEW(arena, Constant, 1);
        *constant = (Constant){term, ARENA_OWN(arena, g_ptr_array_new(), g_ptr_array_unref)};
        g_hash_table_insert(spellings->by_term, (void *)term, constant);
        g_ptr_array_add(spellings->constants, constant);
    }
    const GPtrArray *matches = constant->matches;
    return matches->len ? (TermChoices){matches->len, (const char *const *)matches->pdata}
                        : (TermChoices){1, &constant->term};
}

static bool is_typed(const Dict *terms, Id id)
{
    return id && dict_kind(terms, id) == TERM_LITERAL &&
           term_split(dict_text(terms, id)).datatype.length;
}

/* Lists one column of the triples with typed literals, if it holds at most `most` terms, all IRIs.
 * Returns whether there are such triples. */
static bool append_scope(GString *out, const ReplyTable *triples, size_t column, size_t most)
{
    g_auto(IdVec) ids = {.budget = triples->cells.budget};
    for (size_t i = 0; i < triples->n_rows; i++) {
        const Id *row = triples->cells.ids + i * triples->width;
        if (row[column] && is_typed(triples->terms, row[OBJECT]))
            idvec_push(&ids, row[column]);
    }
    size_t count = ids.count ? ids_sort_unique(ids.ids, ids.count) : 0;
    bool listable = count && count <= most;
    for (size_t i = 0; listable && i < count; i++)
        listable = dict_kind(triples->terms, ids.ids[i]) == TERM_IRI;
    if (listable) {
        g_string_append_printf(out, "VALUES ?%s {", triples->names[column]);
        for (size_t i = 0; i < count; i++)
            span_append(g_string_append_c(out, ' '), dict_text(triples->terms, ids.ids[i]));
        g_string_append(out, " } ");
    }
    return count > 0;
}

static void append_branch(GString *out, const Batch *batch, size_t index, DatasetPart part,
                          bool compares)
{
    const char *term = batch->constants[index]->term;
    g_string_append(out, out->str[out->len - 1] == '{' ? " { " : " UNION { ");
    if (part == PART_NAMED && batch->graphs->only_named)
        g_string_append_printf(out, "VALUES ?g { %s } ", batch->graphs->only_named);
    g_string_append_printf(out, "%s{ %s?s ?p %s . ?s ?p ?o } BIND(%zu AS ?constant)",
                           part == PART_NAMED ? "GRAPH ?g " : "", batch->scope, term, index);
    if (compares)
        g_string_append_printf(out, " BIND(sameTerm(?o, %s) AS ?same) BIND(?o = %s AS ?equal)",
                               term, term);
    g_string_append(out, " }");
}

/* `reply` gets terms of the fetched triples' dictionary. */
static bool request_matches(const Batch *batch, bool compares, ReplyTable *reply, GError **error)
{
    g_autoptr(GString) text = g_string_new("SELECT ?s ?p ?o ?g ?constant ?same ?equal {");
    for (size_t i = 0; i < batch->count; i++)
        for (DatasetPart part = 0; part < N_PARTS; part++)
            if (batch->graphs->reads[part])
                append_branch(text, batch, i, part, compares);
    g_string_append(text, " }");
    Query *query = ARENA_OWN(
        batch->arena,
        parse_query(&(Source){"<fetch>", text->str, text->len}, &(ParseOptions){0}, error),
        query_free);
    if (!query)
        return false;
    const Query *fetch = batch->fetch->query;
    query->n_from = fetch->n_from;
    query->from = fetch->from;
    query->n_from_named = fetch->n_from_named;
    query->from_named = fetch->from_named;

    table_clear(reply);
    *reply = table_for(query, batch->triples->terms, query->arena, batch->triples->cells.budget);
    RemoteQuery remote_query = {batch->fetch->client, query, batch->fetch->task};
    size_t count;
    if (!paging_count_rows(&remote_query, &count, error))
        return false;
    const RhoEndpoint *endpoint = batch->fetch->client->endpoint;
    if (count > endpoint->fetch_limit)
        return error_set(
            error, RHO_ERROR_LIMIT,
            "matching the query's literals takes %zu triples from the store at %s, and "
            "the limit is %zu\nRaise the endpoint's fetch-limit, or narrow the query.",
            count, endpoint->name, endpoint->fetch_limit);
    return paging_fetch_distinct(&remote_query, count, reply, error);
}

static guint match_hash(const void *data)
{
    const Match *match = data;
    return ((match->subject * 1000003U + match->predicate) * 1000003U + match->graph) * BATCH +
           match->constant;
}

static gboolean match_equal(const void *a, const void *b)
{
    return memcmp(a, b, offsetof(Match, best_rank)) == 0;
}

static Match match_at(const Id *row, unsigned constant)
{
    return (Match){
        .subject = row[SUBJECT],
        .predicate = row[PREDICATE],
        .graph = row[GRAPH],
        .constant = constant,
    };
}

/* The value of a small integer or a boolean, or 0. Virtuoso's comparisons return integers. */
static unsigned number_in(const Dict *terms, Id id)
{
    Span value = id ? term_split(dict_text(terms, id)).value : span_of("");
    unsigned number = 0;
    for (size_t i = 0; i < value.length && g_ascii_isdigit(value.data[i]); i++)
        number = number * 10 + (unsigned)(value.data[i] - '0');
    return span_equal(value, span_of("true")) ? 1 : number;
}

/* Of the objects at one match, those of the highest rank are what the constant matched. */
static unsigned rank_of(const Dict *terms, const Id *row)
{
    return number_in(terms, row[IS_SAME]) ? 2 : number_in(terms, row[IS_EQUAL]) ? 1 : 0;
}

/* `masks` maps an id to a set of the batch's constants. */
static unsigned mask_of(GHashTable *masks, Id id)
{
    return GPOINTER_TO_UINT(g_hash_table_lookup(masks, GUINT_TO_POINTER(id)));
}

static void set_mask(GHashTable *masks, Id id, unsigned mask)
{
    g_hash_table_insert(masks, GUINT_TO_POINTER(id), GUINT_TO_POINTER(mask));
}

/* Adds a Match for each row to `matches`, and returns those of the rows in order. */
static Match **index_matches(const Batch *batch, const ReplyTable *reply, GHashTable *matches,
                             Arena *arena)
{
    Match **of_row = ARENA_NEW(arena, Match *, reply->n_rows);
    for (size_t i = 0; i < reply->n_rows; i++) {
        const Id *row = reply->cells.ids + i * WIDTH;
        Match key = match_at(row, number_in(reply->terms, row[CONSTANT]) % batch->count);
        of_row[i] = g_hash_table_lookup(matches, &key);
        if (!of_row[i])
            g_hash_table_add(matches, of_row[i] = arena_copy(arena, &key, sizeof key));
        of_row[i]->best_rank = MAX(of_row[i]->best_rank, rank_of(reply->terms, row));
    }
    return of_row;
}

/* Takes a constant from a term's mask if a fetched triple has the term where the store did not
 * match the constant. Blank nodes tell nothing unless their labels hold across replies. */
static void drop_contradicted(const Batch *batch, GHashTable *matches, GHashTable *masks)
{
    const ReplyTable *triples = batch->triples;
    bool stable = !triples->n_scoped_blanks || batch->fetch->client->endpoint->stable_blanks;
    for (size_t i = 0; i < triples->n_rows; i++) {
        const Id *row = triples->cells.ids + i * triples->width;
        unsigned mask = row[SUBJECT] ? mask_of(masks, row[OBJECT]) : 0;
        if (!mask ||
            (!stable && (dict_kind(triples->terms, row[SUBJECT]) == TERM_BLANK ||
                         (row[GRAPH] && dict_kind(triples->terms, row[GRAPH]) != TERM_IRI))))
            continue;
        for (unsigned constant = 0; constant < batch->count; constant++) {
            Match key = match_at(row, constant);
            if (mask >> constant & 1 && !g_hash_table_contains(matches, &key))
                mask &= ~(1U << constant);
        }
        set_mask(masks, row[OBJECT], mask);
    }
}

/* The constant itself goes first, or else a term of its datatype. */
static void add_spelling(Constant *constant, Span term, Arena *arena)
{
    GPtrArray *matches = constant->matches;
    for (guint i = 0; i < matches->len; i++)
        if (span_equal(term, span_of(matches->pdata[i])))
            return;
    Span own = span_of(constant->term);
    bool is_best = span_equal(term_split(term).datatype, term_split(own).datatype) &&
                   !(matches->len && g_str_equal(matches->pdata[0], constant->term));
    g_ptr_array_insert(matches, is_best ? 0 : -1, arena_strndup(arena, term.data, term.length));
}

static bool refuse_ambiguous(const Batch *batch, const Constant *constant, GError **error)
{
    return error_set(
        error, RHO_ERROR_UNSUPPORTED,
        "the replies of the store at %s do not tell %s from other values, which it may "
        "have rounded\nAsk for a range with FILTER, or use a query that can be pushed down.",
        batch->fetch->client->endpoint->name, constant->term);
}

/* `own` has the id that each constant had before the store was asked, or NO_ID. */
static bool read_matches(const Batch *batch, const ReplyTable *reply, const Id *own, GError **error)
{
    g_autoptr(Arena) arena = arena_new();
    g_autoptr(GHashTable) matches = g_hash_table_new(match_hash, match_equal);
    g_autoptr(GHashTable) masks = g_hash_table_new(NULL, NULL);
    Match **of_row = index_matches(batch, reply, matches, arena);
    for (size_t i = 0; i < batch->count; i++)
        if (own[i])
            set_mask(masks, own[i], 1U << i);
    for (size_t i = 0; i < reply->n_rows; i++) {
        const Id *row = reply->cells.ids + i * WIDTH;
        if (rank_of(reply->terms, row) == of_row[i]->best_rank && row[OBJECT] &&
            dict_kind(reply->terms, row[OBJECT]) == TERM_LITERAL)
            set_mask(masks, row[OBJECT], mask_of(masks, row[OBJECT]) | 1U << of_row[i]->constant);
    }
    drop_contradicted(batch, matches, masks);
    for (size_t i = 0; i < reply->n_rows; i++) {
        Id object = reply->cells.ids[i * WIDTH + OBJECT];
        if (!(mask_of(masks, object) >> of_row[i]->constant & 1))
            continue;
        of_row[i]->has_several |= of_row[i]->spelling && of_row[i]->spelling != object;
        of_row[i]->spelling = object;
        add_spelling(batch->constants[of_row[i]->constant], dict_text(reply->terms, object),
                     batch->arena);
    }
    for (size_t i = 0; i < reply->n_rows; i++)
        if (!of_row[i]->spelling || (!of_row[i]->best_rank && of_row[i]->has_several))
            return refuse_ambiguous(batch, batch->constants[of_row[i]->constant], error);
    for (size_t i = 0; i < batch->count; i++) {
        Constant *constant = batch->constants[i];
        if (own[i] && !(mask_of(masks, own[i]) >> i & 1))
            return refuse_ambiguous(batch, constant, error);
        if ((own[i] || batch->may_be_derived) &&
            !g_ptr_array_find_with_equal_func(constant->matches, constant->term, g_str_equal, NULL))
            g_ptr_array_add(constant->matches, (void *)constant->term);
    }
    return true;
}

/* Virtuoso matches a duration but fails to compare one. So after a failure each constant is tried
 * alone, and then without comparisons. */
static bool ask_batch(const Batch *batch, bool compares, GError **error)
{
    Id own[BATCH] = {0};
    for (size_t i = 0; i < batch->count; i++)
        own[i] = dict_find(batch->triples->terms, span_of(batch->constants[i]->term));
    g_auto(ReplyTable) reply = {.cells.budget = batch->triples->cells.budget};
    g_autoptr(GError) failure = NULL;
    if (request_matches(batch, compares, &reply, &failure))
        return read_matches(batch, &reply, own, error);
    if (!compares || failure->code != RHO_ERROR_REMOTE ||
        batch->fetch->client->is_virtuoso == TRISTATE_NO) {
        g_propagate_error(error, g_steal_pointer(&failure));
        return false;
    }
    for (size_t i = 0; i < batch->count; i++) {
        Batch single = *batch;
        single.constants += i;
        single.count = 1;
        if (!ask_batch(&single, batch->count > 1, error))
            return false;
    }
    return true;
}

bool spellings_ask(Spellings *spellings, const RemoteQuery *fetch, const GraphsRead *graphs,
                   const ReplyTable *triples, bool may_be_derived, GError **error)
{
    const GPtrArray *constants = spellings->constants;
    size_t max_values = fetch->client->endpoint->max_values;
    g_autoptr(GString) scope = g_string_new(NULL);
    if (!constants->len || !append_scope(scope, triples, SUBJECT, MIN(MAX_SUBJECTS, max_values)))
        return budget_check(triples->cells.budget, error);
    append_scope(scope, triples, PREDICATE, max_values);
    for (size_t first = 0; first < constants->len; first += BATCH) {
        Batch batch = {
            .fetch = fetch,
            .graphs = graphs,
            .triples = triples,
            .scope = scope->str,
            .may_be_derived = may_be_derived,
            .arena = spellings->arena,
            .constants = (Constant *const *)constants->pdata + first,
            .count = MIN(BATCH, constants->len - first),
        };
        if (!ask_batch(&batch, true, error))
            return false;
    }
    return budget_check(triples->cells.budget, error);
}
