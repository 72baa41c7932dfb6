unit_tests += [
  'model/defect_kinds',
  'model/defect_names',
  'model/edt',
  'model/faults',
  'model/patterns',
  'model/scan',
]
