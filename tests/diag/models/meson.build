unit_tests += [
  'diag/models/located',
  'diag/models/rivals',
  'diag/models/scan_bridge',
]

command_tests += ['diag/models/frozen']

long_tests += ['diag/models/located']
