unit_tests += [
  'base/containers',
  'base/gf2',
]

command_tests += [
  'base/primes',
]
