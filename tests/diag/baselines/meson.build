unit_tests += [
  'diag/baselines/examples',
  'diag/baselines/flow',
  'diag/baselines/flush',
]
