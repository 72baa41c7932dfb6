cli_sources += files(
  'cases.c',
  'digests.c',
  'fault_parts.c',
  'job.c',
  'load.c',
  'methods.c',
  'page.c',
  'pattern_file.c',
  'run.c',
  'settings.c',
  'share.c',
)
