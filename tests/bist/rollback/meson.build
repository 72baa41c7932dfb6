unit_tests += [
  'bist/rollback/clocked',
  'bist/rollback/model',
]

command_tests += [
  'bist/rollback/command',
]
