library_sources += files(
  'chart.c',
  'comparison.c',
  'report.c',
  'report_json.c',
  'row_counts.c',
)
