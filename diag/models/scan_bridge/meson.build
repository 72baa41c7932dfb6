lib_sources += files(
  'net_scoring.c',
  'scan_bridge.c',
  'shift_samples.c',
  'victim_nets.c',
)
