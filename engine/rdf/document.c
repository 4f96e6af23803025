#include "engine/rdf/document.h"

#include "engine/base/pages.h"

enum {
    PREFETCH_STEP = 8, /* The distance, in terms, between the stages of the prefetch pipeline. */
    MAX_GROWTH = 16,
};

void document_clear(Document *document)
{
    budget_release(document->quads->budget, dict_bytes(document->labels));
    dict_free(document->labels);
    idvec_clear(&document->blanks);
    idvec_clear(&document->ids);
}

static Id intern(Document *document, const BatchTerm *term)
{
    Dict *terms = document->quads->terms;
    Budget *budget = document->quads->budget;
    Span text = {term->text, term->length};
    if (text.data[0] == BATCH_ANONYMOUS)
        return dict_new_blank(terms, budget);
    if (text.data[0] != '_')
        return dict_intern_hashed(terms, text, term->hash, budget);
    Id label = dict_intern_hashed(document->labels, text, term->hash, budget);
    if (label > document->blanks.count)
        idvec_push(&document->blanks, dict_new_blank(terms, budget));
    return label ? document->blanks.ids[label - 1] : NO_ID;
}

static const Dict *dict_for(const Document *document, const BatchTerm *term)
{
    return term->text[0] == '_' ? document->labels : document->quads->terms;
}

static bool intern_all(Document *document, const Batch *batch)
{
    const BatchTerm *terms = batch->terms;
    size_t count = batch->n_terms;
    idvec_reserve(&document->ids, count + 1);
    Id *ids = document->ids.ids;
    ids[NO_ID] = document->default_graph;
    /* Until a stage reaches the first term, its index wraps around and fails the range test. */
    for (size_t i = 1; i <= count + 3 * PREFETCH_STEP; i++) {
        size_t id = i;
        if (id - 1 < count)
            dict_prefetch_slot(dict_for(document, &terms[id]), terms[id].hash);
        id -= PREFETCH_STEP;
        if (id - 1 < count)
            ids[id] = dict_prefetch_offset(dict_for(document, &terms[id]), terms[id].hash);
        id -= PREFETCH_STEP;
        if (id - 1 < count)
            dict_prefetch_record(dict_for(document, &terms[id]), ids[id], terms[id].length);
        id -= PREFETCH_STEP;
        if (id - 1 < count && !(ids[id] = intern(document, &terms[id])))
            return false;
    }
    return true;
}

/* Moving a large array breaks up its huge pages. So the final size is extrapolated from the part of
 * the file read so far, and the array grows in steps that end well short of it or just past it. */
static void reserve_triples(const Document *document, size_t n_ids, guint64 position)
{
    IdVec *triples = &document->quads->triples;
    if (triples->count + n_ids <= triples->capacity)
        return;
    size_t so_far = triples->count + n_ids - 3 * document->first_triple;
    double estimate =
        position ? 1.1 * (double)so_far * (double)document->size / (double)position : 0;
    while (estimate > (double)so_far * MAX_GROWTH)
        estimate /= MAX_GROWTH / 2.0;
    idvec_reserve(triples, n_ids + (size_t)MAX(estimate - (double)so_far, 0));
    pages_prefer_huge(triples->ids, triples->capacity * sizeof(Id));
}

static void append_statements(const Document *document, const Batch *batch)
{
    Quads *quads = document->quads;
    const Id *ids = document->ids.ids;
    Id graph_mask = document->options->merge_graphs ? NO_ID : ~NO_ID;
    for (size_t i = 0; i < batch->quads.count; i += 4) {
        const Id *quad = batch->quads.ids + i;
        quads_enter_graph(quads, ids[quad[3] & graph_mask]);
        Id *triple = quads->triples.ids + quads->triples.count;
        quads->triples.count += 3;
        for (size_t column = 0; column < 3; column++)
            triple[column] = ids[quad[column]];
    }
}

bool document_add(Document *document, const Batch *batch, guint64 position, GError **error)
{
    const LoadOptions *options = document->options;
    bool interned = intern_all(document, batch);
    if (!budget_check(document->quads->budget, error))
        return false;
    if (!interned)
        return error_set(error, RHO_ERROR_LIMIT, "%s: too many terms, or one too long",
                         document->name);
    reserve_triples(document, batch->quads.count / 4 * 3, position);
    append_statements(document, batch);
    if (options->progress)
        options->progress(options->data, document->name, position, document->size,
                          quads_count(document->quads));
    return true;
}

void document_declare(const Document *document, const char *name, const char *iri)
{
    quads_declare(document->quads, name, iri, document->name);
}

void document_warn(const Document *document, const char *format, ...)
{
    va_list args;
    va_start(args, format);
    g_autofree char *message = g_strdup_vprintf(format, args);
    va_end(args);
    if (document->options->warn)
        document->options->warn(document->options->data, message);
}
