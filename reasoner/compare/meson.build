library_sources += files(
  'chart.c',
  'comparison.c',
  'report.c',
  'row_counts.c',
)
