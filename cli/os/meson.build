cli_sources += files(
  'alloc.c',
  'file_kind.c',
  'interrupt.c',
  'message.c',
  'output.c',
  'progress.c',
  'shell.c',
  'temporary.c',
)
