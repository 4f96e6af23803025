app_sources += files('memory.c', 'usage.c')
