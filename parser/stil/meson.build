lib_sources += files(
  'budget.c',
  'capture.c',
  'chains.c',
  'cycles.c',
  'data.c',
  'protocol.c',
  'read.c',
  'run.c',
  'signals.c',
  'timing.c',
  'write.c',
)
