library_sources += files(
  'attributes.c',
  'batch.c',
  'chunks.c',
  'decompress.c',
  'dict.c',
  'document.c',
  'guard.c',
  'imports.c',
  'iri.c',
  'lines.c',
  'load.c',
  'markup.c',
  'names.c',
  'plain.c',
  'prefixes.c',
  'quads.c',
  'raptor.c',
  'rdfxml.c',
  'scan.c',
  'sniff.c',
  'statements.c',
  'term.c',
  'turtle.c',
)

library_dependencies += [
  dependency('serd-0'),
  dependency('zlib'),
  dependency('libzstd'),
  dependency('libxxhash', version: '>= 0.8.0'),
  dependency('raptor2').partial_dependency(compile_args: true), # It is opened at run time.
  dependency('dl'),
]
