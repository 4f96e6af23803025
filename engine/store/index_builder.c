/* The memory of an IndexBuilder (build.h). dense.c and sparse.c fill it. */
#include "engine/base/pages.h"
#include "engine/store/build.h"

void index_builder_resize(IndexBuilder *builder, size_t n_keys, bool dense, size_t n_triples,
                          Budget *budget)
{
    size_t head = n_keys + 1 + (dense ? 0 : n_keys);
    Id *block = pages_realloc(budget, builder->offsets, (head + 2 * n_triples) * sizeof(Id));
    *builder = (IndexBuilder){
        .n_keys = (uint32_t)n_keys,
        .n_triples = (uint32_t)n_triples,
        .offsets = block,
        .keys = dense ? NULL : block + n_keys + 1,
        .second = block + head,
        .third = block + head + n_triples,
    };
}
