app_sources += files(
  'advice.c', 'app.c', 'check.c', 'closure.c', 'compare.c', 'console.c', 'contains.c',
  'interrupt.c', 'load.c', 'main.c', 'options.c', 'output.c', 'query.c', 'reload.c', 'rewrite.c',
  'rules.c', 'serve.c', 'serve_options.c', 'update.c', 'why.c')
