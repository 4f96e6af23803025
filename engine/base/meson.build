library_sources += files('arena.c', 'budget.c', 'error.c', 'ids.c', 'idset.c', 'parallel.c')
library_sources += files('pages.c', 'plugin.c', 'stream.c', 'text.c', 'turn.c')
