command_tests += [
  'cli/campaign',
  'cli/defect_report',
  'cli/diagnose',
  'cli/external',
  'cli/html',
  'cli/journal',
  'cli/mpi',
  'cli/output',
  'cli/regress',
  'cli/usage',
]
