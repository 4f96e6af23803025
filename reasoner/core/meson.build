library_sources += files(
  'entailed.c',
  'enums.c',
  'json.c',
  'task.c',
)
