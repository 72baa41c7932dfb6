unit_tests += [
  'atpg/codec',
  'atpg/diagnostic',
  'atpg/generate',
]

command_tests += [
  'atpg/command',
  'atpg/compressed',
  'atpg/redundancy',
  'atpg/resolution',
  'atpg/safety',
]

subdir('distinguish')
subdir('sat')
subdir('search')
