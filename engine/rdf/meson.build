library_sources += files('dict.c', 'iri.c', 'names.c', 'prefixes.c', 'quads.c', 'term.c')
library_sources += files(
  'attributes.c', 'batch.c', 'chunks.c', 'decompress.c', 'document.c', 'guard.c', 'imports.c',
  'lines.c', 'load.c', 'markup.c', 'plain.c', 'raptor.c', 'rdfxml.c', 'scan.c', 'sniff.c',
  'statements.c', 'turtle.c')

library_dependencies += [
  dependency('serd-0'),
  dependency('zlib'),
  dependency('libzstd'),
  dependency('libxxhash', version: '>= 0.8.0'),
  dependency('raptor2').partial_dependency(compile_args: true), # It is opened at run time.
  dependency('dl'),
]
