cli_sources += files(
  'compaction.c',
  'diagnose.c',
  'lfsr.c',
  'monitor.c',
  'rollback.c',
  'run.c',
  'stumps.c',
)
