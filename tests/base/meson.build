programs += {
  'base': files('base.c'),
  'box_tree': files('box_tree.c'),
  'json_writer': files('json_writer.c'),
  'once': files('once.c'),
  'radix_sort': files('radix_sort.c'),
  'remedy': files('remedy.c'),
}
