programs = {
  'files': files('files.c', 'reading.c'),
  'lines': files('lines.c', 'reading.c'),
  'prefixes': files('prefixes.c'),
  'rdfxml': files('rdfxml.c', 'reading.c'),
  'terms': files('terms.c'),
  'turtle': files('turtle.c', 'reading.c'),
  'turtle-random': files('turtle_random.c', '../fuzz/turtle_readers.c'),
}
