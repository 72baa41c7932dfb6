unit_tests += [
  'partition/examples',
  'partition/flow',
  'partition/flush',
]
