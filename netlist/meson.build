lib_sources += files(
  'bypass.c',
  'codec.c',
  'fault.c',
  'flush.c',
  'instance_pins.c',
  'netlist.c',
  'scoap.c',
  'sequence.c',
  'test_access.c',
  'violations.c',
)

subdir('build')
subdir('cells')
subdir('dft')
