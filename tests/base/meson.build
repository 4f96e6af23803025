programs += {
  'base': files('base.c'),
  'json_writer': files('json_writer.c'),
  'once': files('once.c'),
  'radix_sort': files('radix_sort.c'),
  'remedy': files('remedy.c'),
}
