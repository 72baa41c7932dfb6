cli_sources += files(
  'alloc.c',
  'file_kind.c',
  'file_set.c',
  'guard.c',
  'interrupt.c',
  'message.c',
  'output.c',
  'own_netlist.c',
  'progress.c',
  'scratch_folder.c',
  'shell.c',
  'temporary.c',
)
