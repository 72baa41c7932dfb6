unit_tests += [
  'netlist/cells/library',
]

command_tests += [
  'netlist/cells/cells',
  'netlist/cells/flow',
  'netlist/cells/models',
  'netlist/cells/samples',
  'netlist/cells/vectors',
]
