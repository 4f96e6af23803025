#include "engine/store/scan.h"

/* Moves to the key of the place's triple. False if there is no triple left. */
static bool settle(ScanPlace *place)
{
    while (place->key < place->index->n_keys && place->at >= place->index->offsets[place->key + 1])
        place->key++;
    return place->key < place->index->n_keys;
}

static Triple triple_at(const ScanPlace *place)
{
    const Index *index = place->index;
    return (Triple){index_key(index, place->key), index->second[place->at],
                    index->third[place->at]};
}

static bool precedes(Triple a, Triple b)
{
    return a.s != b.s ? a.s < b.s : a.p != b.p ? a.p < b.p : a.o < b.o;
}

Scan scan_start(const Layer *const *layers, size_t n_layers)
{
    Scan scan = {0};
    for (size_t i = 0; i < n_layers; i++) {
        if (layers[i] && layers[i]->n_triples) {
            scan.places[scan.n_places] = (ScanPlace){&layers[i]->spo};
            settle(&scan.places[scan.n_places++]);
        }
    }
    return scan;
}

bool scan_next(Scan *scan, Triple *triple)
{
    if (!scan->n_places)
        return false;
    *triple = triple_at(&scan->places[0]);
    for (size_t i = 1; i < scan->n_places; i++)
        if (precedes(triple_at(&scan->places[i]), *triple))
            *triple = triple_at(&scan->places[i]);
    for (size_t i = scan->n_places; i-- > 0;) {
        ScanPlace *place = &scan->places[i];
        if (precedes(*triple, triple_at(place)))
            continue;
        place->at++;
        if (!settle(place))
            *place = scan->places[--scan->n_places];
    }
    return true;
}

void scan_append(const Layer *layer, IdVec *ids)
{
    Triple triple;
    for (Scan scan = scan_start(&layer, 1); scan_next(&scan, &triple);)
        idvec_append(ids, (Id[]){triple.s, triple.p, triple.o}, 3);
}
