unit_tests += [
  'netlist/builder',
]

subdir('cells')
subdir('dft')
