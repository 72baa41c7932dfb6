cli_sources += files(
  'baseline.c',
  'bounds.c',
  'figures.c',
  'missed_faults.c',
  'report.c',
  'suite.c',
  'verdict.c',
  'work_folder.c',
)
