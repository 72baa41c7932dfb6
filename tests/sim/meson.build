unit_tests += [
  'sim/arrays',
  'sim/channels',
  'sim/codec_tester',
  'sim/counts',
  'sim/die',
  'sim/fsim',
  'sim/icarus',
  'sim/lsim',
  'sim/shapes',
  'sim/slices',
  'sim/tester',
]

command_tests += [
  'sim/frames',
  'sim/transition',
]

subdir('code')
subdir('sequential')
