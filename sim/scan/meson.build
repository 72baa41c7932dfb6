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
  'shifter.c',
  'tape.c',
  'tester.c',
)
