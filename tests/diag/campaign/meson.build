unit_tests += [
  'diag/campaign/judge',
]
