cli_sources += files(
  'batch.c',
  'child.c',
  'external.c',
  'journal.c',
  'log_folder.c',
  'mpi_ranks.c',
  'work.c',
)

subdir('regress')
