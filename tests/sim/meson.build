unit_tests += [
  'sim/arrays',
  'sim/counts',
  'sim/die',
  'sim/fsim',
  'sim/icarus',
  'sim/lsim',
  'sim/shapes',
  'sim/tester',
]

command_tests += [
  'sim/frames',
  'sim/transition',
]

subdir('sequential')
