unit_tests += [
  'base/containers',
  'base/gf2',
  'base/system',
]

command_tests += [
  'base/primes',
]
