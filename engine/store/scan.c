#include "engine/store/scan.h"

/* Moves to the key of the cursor's triple. False if there is no triple left. */
static bool seek_key(ScanCursor *cursor)
{
    while (cursor->key < cursor->index->n_keys &&
           cursor->at >= cursor->index->offsets[cursor->key + 1])
        cursor->key++;
    return cursor->key < cursor->index->n_keys;
}

static Triple triple_at(const ScanCursor *cursor)
{
    const Index *index = cursor->index;
    return (Triple){index_key(index, cursor->key), index->second[cursor->at],
                    index->third[cursor->at]};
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
            scan.cursors[scan.n_cursors] = (ScanCursor){&layers[i]->spo};
            seek_key(&scan.cursors[scan.n_cursors++]);
        }
    }
    return scan;
}

bool scan_next(Scan *scan, Triple *triple)
{
    if (!scan->n_cursors)
        return false;
    *triple = triple_at(&scan->cursors[0]);
    for (size_t i = 1; i < scan->n_cursors; i++)
        if (precedes(triple_at(&scan->cursors[i]), *triple))
            *triple = triple_at(&scan->cursors[i]);
    for (size_t i = scan->n_cursors; i-- > 0;) {
        ScanCursor *cursor = &scan->cursors[i];
        if (precedes(*triple, triple_at(cursor)))
            continue;
        cursor->at++;
        if (!seek_key(cursor))
            *cursor = scan->cursors[--scan->n_cursors];
    }
    return true;
}

void scan_append(const Layer *layer, IdVec *ids)
{
    Triple triple;
    for (Scan scan = scan_start(&layer, 1); scan_next(&scan, &triple);)
        idvec_append(ids, (Id[]){triple.s, triple.p, triple.o}, 3);
}
