lib_sources += files(
  'analyze.c',
  'blame.c',
  'capture.c',
  'chains.c',
  'clocks.c',
  'dft.c',
  'glitch.c',
  'graph.c',
  'scan_trace.c',
  'shift_faults.c',
  'shift_mode.c',
)
