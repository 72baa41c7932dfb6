unit_tests += [
  'diag/models/scan_bridge',
]
