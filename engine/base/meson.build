library_sources += files(
  'arena.c',
  'budget.c',
  'dynlib.c',
  'error.c',
  'event_count.c',
  'ids.c',
  'idset.c',
  'json_writer.c',
  'once.c',
  'pages.c',
  'parallel.c',
  'remedy.c',
  'stream.c',
  'text.c',
  'tuple_table.c',
)
library_dependencies += dependency('yajl')
