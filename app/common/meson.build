app_sources += files('duration.c', 'memory.c', 'usage.c')
