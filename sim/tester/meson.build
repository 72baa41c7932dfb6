lib_sources += files(
  'bridge.c',
  'compare.c',
  'die.c',
  'inject.c',
  'injected.c',
  'logic_defects.c',
  'probe.c',
  'scan_bridge.c',
  'shift.c',
  'shift_buffers.c',
  'shifter.c',
  'tester.c',
)
