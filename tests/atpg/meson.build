unit_tests += [
  'atpg/generate',
]

command_tests += [
  'atpg/command',
  'atpg/redundancy',
]

subdir('sat')
