unit_tests += [
  'base/gf2',
]

command_tests += [
  'base/primes',
]
