library_sources += files(
  'census.c',
  'chart.c',
  'comparison.c',
  'report.c',
)
