lib_sources += files(
  'candidates.c',
  'distinguish.c',
  'responses.c',
  'rival.c',
  'signals.c',
  'split.c',
  'stream_solver.c',
  'symbolic_die.c',
  'symbolic_stream.c',
  'truth_table.c',
)
