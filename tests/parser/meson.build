unit_tests += [
  'parser/bench',
  'parser/faillog',
  'parser/fault_file',
  'parser/isc',
  'parser/netlist_read',
  'parser/netlist_write',
  'parser/strobes',
  'parser/text',
  'parser/verilog',
]

command_tests += [
  'parser/define',
  'parser/convert',
  'parser/floating',
  'parser/logs',
  'parser/lots',
  'parser/masks',
  'parser/names',
  'parser/patterns',
  'parser/precedence',
  'parser/verilog_syntax',
  'parser/versions',
]
