unit_tests += [
  'model/defect_names',
  'model/faults',
  'model/patterns',
  'model/scan',
]
