#include "engine/rdf/quads.h"

Quads *quads_new(Dict *terms, Prefixes *prefixes, Budget *budget)
{
    Quads *quads = g_new(Quads, 1);
    *quads = (Quads){.terms = terms,
                     .prefixes = prefixes,
                     .budget = budget,
                     .triples.budget = budget,
                     .runs.budget = budget};
    return quads;
}

void quads_free(Quads *quads)
{
    if (!quads)
        return;
    idvec_clear(&quads->triples);
    idvec_clear(&quads->runs);
    g_free(quads);
}

void quads_add(Quads *quads, Id subject, Id predicate, Id object, Id graph)
{
    quads_enter_graph(quads, graph);
    idvec_append(&quads->triples, (Id[]){subject, predicate, object}, 3);
}

void quads_declare(const Quads *quads, const char *name, const char *iri, const char *source)
{
    size_t before = prefixes_bytes(quads->prefixes);
    if (quads->prefixes)
        prefixes_declare(quads->prefixes, name, iri, source);
    budget_charge(quads->budget, prefixes_bytes(quads->prefixes) - before);
}

void quads_merge_prefixes(const Quads *quads, const Prefixes *other)
{
    size_t before = prefixes_bytes(quads->prefixes);
    if (quads->prefixes)
        prefixes_merge(quads->prefixes, other);
    budget_charge(quads->budget, prefixes_bytes(quads->prefixes) - before);
}
