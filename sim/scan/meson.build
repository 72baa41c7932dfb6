lib_sources += files(
  'bridge.c',
  'die.c',
  'inject.c',
  'logic_defects.c',
  'probe.c',
  'scan_bridge.c',
  'shift.c',
  'shifter.c',
  'tape.c',
  'tester.c',
)
