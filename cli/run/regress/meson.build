cli_sources += files(
  'baseline.c',
  'bounds.c',
  'figures.c',
  'missed_faults.c',
  'report.c',
  'suite.c',
  'verdict.c',
  'words.c',
  'work_folder.c',
)
