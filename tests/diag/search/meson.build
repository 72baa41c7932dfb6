unit_tests += [
  'diag/search/bridge',
  'diag/search/compound',
  'diag/search/exhaustive',
  'diag/search/overlap',
  'diag/search/single_defect',
]
