cli_sources += files(
  'baseline.c',
  'report.c',
  'suite.c',
  'work_folder.c',
)
