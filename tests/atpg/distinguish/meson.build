unit_tests += [
  'atpg/distinguish/distinguish',
  'atpg/distinguish/truth_table',
]
