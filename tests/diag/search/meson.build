unit_tests += [
  'diag/search/compound',
  'diag/search/exhaustive',
  'diag/search/overlap',
  'diag/search/single_defect',
]
