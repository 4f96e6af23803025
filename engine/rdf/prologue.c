#include "engine/rdf/prologue.h"

#include <stdatomic.h>

struct Prologue {
    atomic_size_t n_references;
    char *base;
    Prefixes *own; /* These override those of `outer`. */
    Prologue *outer;
    Budget *budget;
    size_t charged;
};

Prologue *prologue_new(const char *base, Budget *budget)
{
    Prologue *prologue = g_new(Prologue, 1);
    *prologue = (Prologue){
        .n_references = 1, .base = g_strdup(base), .own = prefixes_new(), .budget = budget};
    return prologue;
}

Prologue *prologue_acquire(Prologue *prologue)
{
    if (prologue)
        atomic_fetch_add(&prologue->n_references, 1);
    return prologue;
}

void prologue_release(Prologue *prologue)
{
    if (!prologue || atomic_fetch_sub(&prologue->n_references, 1) > 1)
        return;
    prologue_release(prologue->outer);
    budget_release(prologue->budget, prologue->charged);
    prefixes_free(prologue->own);
    g_free(prologue->base);
    g_free(prologue);
}

Prologue *prologue_extend(Prologue *outer)
{
    Prologue *prologue = prologue_new(outer->base, outer->budget);
    prologue->outer = prologue_acquire(outer);
    return prologue;
}

void prologue_set_base(Prologue *prologue, const char *base)
{
    g_free(prologue->base);
    prologue->base = g_strdup(base);
}

static bool update_charge(Prologue *prologue)
{
    budget_release(prologue->budget, prologue->charged);
    prologue->charged = prefixes_bytes(prologue->own);
    return budget_charge(prologue->budget, prologue->charged);
}

bool prologue_set_prefix(Prologue *prologue, const char *name, const char *iri)
{
    prefixes_set(prologue->own, name, iri);
    return update_charge(prologue);
}

/* Moves the top layer's contents into the one below, which nobody else holds, and returns that. */
static Prologue *merge_down(Prologue *top)
{
    Prologue *outer = g_steal_pointer(&top->outer);
    for (size_t i = 0; i < prefixes_count(top->own); i++)
        prefixes_set(outer->own, prefixes_name(top->own, i), prefixes_iri(top->own, i));
    prologue_set_base(outer, top->base);
    prologue_release(top);
    return outer;
}

/* Copies the shared layer below into the top one, and skips it from now on. */
static void merge_up(Prologue *top)
{
    g_autoptr(Prologue) outer = top->outer;
    prefixes_merge(top->own, outer->own);
    top->outer = prologue_acquire(outer->outer);
}

Prologue *prologue_compact(Prologue *prologue)
{
    while (prologue->outer) {
        if (atomic_load(&prologue->outer->n_references) == 1)
            prologue = merge_down(prologue);
        else if (prefixes_count(prologue->outer->own) <= 2 * prefixes_count(prologue->own))
            merge_up(prologue);
        else
            break;
    }
    update_charge(prologue);
    return prologue;
}

const char *prologue_base(const Prologue *prologue)
{
    return prologue->base;
}

const char *prologue_namespace(const Prologue *prologue, const char *name)
{
    const char *iri = NULL;
    for (; prologue && !iri; prologue = prologue->outer)
        iri = prefixes_get(prologue->own, name);
    return iri;
}
