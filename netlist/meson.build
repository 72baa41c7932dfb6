lib_sources += files(
  'fault.c',
  'instance_pins.c',
  'netlist.c',
  'test_access.c',
  'violations.c',
)

subdir('build')
subdir('cells')
subdir('dft')
