cli_sources += files(
  'child.c',
  'external.c',
  'journal.c',
  'log_folder.c',
  'mpi_ranks.c',
  'work.c',
)

subdir('regress')
