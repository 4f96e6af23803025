library_sources += files(
  'batch.c',
  'chunks.c',
  'decompress.c',
  'dict.c',
  'document.c',
  'imports.c',
  'iri.c',
  'load.c',
  'names.c',
  'ntriples.c',
  'ntriples_fast.c',
  'prefixes.c',
  'quads.c',
  'raptor.c',
  'raptor_escape.c',
  'rdfxml.c',
  'serd_reader.c',
  'simd_scan.c',
  'sniff.c',
  'term.c',
  'turtle.c',
  'turtle_prescan.c',
  'xml_prescan.c',
)

library_dependencies += [
  dependency('serd-0'),
  dependency('zlib'),
  dependency('libzstd'),
  dependency('libxxhash', version: '>= 0.8.0'),
  dependency('raptor2').partial_dependency(compile_args: true), # It is opened at run time.
  dependency('dl'),
]
