command_tests += [
  'netlist/dft/at_speed',
  'netlist/dft/chains',
  'netlist/dft/clock_gates',
  'netlist/dft/codec',
  'netlist/dft/codec_faults',
  'netlist/dft/domains',
  'netlist/dft/hazards',
  'netlist/dft/loops',
  'netlist/dft/pads',
  'netlist/dft/processor',
  'netlist/dft/protocol',
  'netlist/dft/silicon',
  'netlist/dft/skew',
  'netlist/dft/test_mode',
]

long_tests += ['netlist/dft/processor', 'netlist/dft/skew']
