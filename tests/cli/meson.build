command_tests += [
  'cli/callout',
  'cli/campaign',
  'cli/defect_report',
  'cli/diagnose',
  'cli/external',
  'cli/html',
  'cli/journal',
  'cli/mpi',
  'cli/output',
  'cli/recipe',
  'cli/regress',
  'cli/usage',
]
