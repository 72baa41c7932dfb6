unit_tests += [
  'bist/monitor/hardware',
]

command_tests += [
  'bist/monitor/command',
  'bist/monitor/iscas',
]
