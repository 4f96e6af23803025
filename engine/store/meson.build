library_sources += files('graph.c', 'set_cache.c')
library_sources += files('dense.c', 'draft.c', 'layer.c', 'layers.c', 'sparse.c', 'spread.c')
library_sources += files('universe.c')
library_sources += files('envelope.c', 'snapshot.c', 'snapshot_copy.c', 'snapshot_write.c')
