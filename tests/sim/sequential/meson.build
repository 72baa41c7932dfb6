unit_tests += ['sim/sequential/oracle']
command_tests += ['sim/sequential/command', 'sim/sequential/files', 'sim/sequential/icarus', 'sim/sequential/overlap']
