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
