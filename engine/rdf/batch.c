#include "engine/rdf/batch.h"

enum {
    MIN_SLOTS = 256,
    CHARGE_BYTES = 1 << 16, /* Copies are charged in steps, to avoid contention on the budget. */
};

static void free_copies(Batch *batch)
{
    g_clear_pointer(&batch->copies, arena_free);
    budget_release(batch->quads.budget, batch->charged_bytes);
    batch->copied_bytes = batch->charged_bytes = 0;
}

void batch_reset(Batch *batch)
{
    if (batch->n_terms)
        memset(batch->slots, 0, batch->n_slots * sizeof(Id));
    batch->n_terms = 0;
    batch->quads.count = 0;
    free_copies(batch);
}

static size_t table_bytes(const Batch *batch)
{
    return batch->n_slots * (sizeof(Id) + sizeof(BatchTerm) / 2);
}

void batch_clear(Batch *batch)
{
    budget_release(batch->quads.budget, table_bytes(batch));
    g_free(batch->terms);
    g_free(batch->slots);
    free_copies(batch);
    idvec_clear(&batch->quads);
}

static void grow(Batch *batch)
{
    budget_release(batch->quads.budget, table_bytes(batch));
    batch->n_slots = MAX(batch->n_slots * 4, MIN_SLOTS);
    budget_charge(batch->quads.budget, table_bytes(batch));
    batch->terms = g_renew(BatchTerm, batch->terms, batch->n_slots / 2 + 1);
    g_free(batch->slots);
    batch->slots = g_new0(Id, batch->n_slots);
    for (Id id = 1; id <= batch->n_terms; id++) {
        size_t at = batch->terms[id].hash & (batch->n_slots - 1);
        while (batch->slots[at])
            at = (at + 1) & (batch->n_slots - 1);
        batch->slots[at] = id;
    }
}

Id batch_intern(Batch *batch, Span term)
{
    if (G_UNLIKELY(batch->n_terms == batch->n_slots / 2))
        grow(batch);
    uint32_t hash = dict_hash(term);
    for (size_t at = hash;; at++) {
        Id *slot = &batch->slots[at & (batch->n_slots - 1)];
        if (!*slot) {
            /* A term that is too long stays so, for the dictionary to refuse. */
            uint32_t length = (uint32_t)MIN(term.length, DICT_MAX_TERM_BYTES + 1);
            batch->terms[++batch->n_terms] = (BatchTerm){term.data, length, hash};
            return *slot = batch->n_terms;
        }
        const BatchTerm *known = &batch->terms[*slot];
        if (known->hash == hash && span_equal((Span){known->text, known->length}, term))
            return *slot;
    }
}

const char *batch_copy(Batch *batch, Span text)
{
    batch->copied_bytes += text.length;
    if (batch->copied_bytes - batch->charged_bytes >= CHARGE_BYTES) {
        budget_charge(batch->quads.budget, batch->copied_bytes - batch->charged_bytes);
        batch->charged_bytes = batch->copied_bytes;
    }
    if (!batch->copies)
        batch->copies = arena_new();
    return arena_copy(batch->copies, text.data, text.length);
}

Id batch_intern_copy(Batch *batch, const GString *term)
{
    Id id = batch_intern(batch, (Span){term->str, term->len});
    if (batch->terms[id].text == term->str)
        batch->terms[id].text = batch_copy(batch, (Span){term->str, term->len});
    return id;
}

/* Last in, first out, so no probe sequence of an earlier term is broken. */
void batch_truncate_terms(Batch *batch, uint32_t n_terms)
{
    for (; batch->n_terms > n_terms; batch->n_terms--) {
        size_t at = batch->terms[batch->n_terms].hash;
        while (batch->slots[at & (batch->n_slots - 1)] != batch->n_terms)
            at++;
        batch->slots[at & (batch->n_slots - 1)] = NO_ID;
    }
}
