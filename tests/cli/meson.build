command_tests += [
  'cli/campaign',
  'cli/diagnose',
  'cli/external',
  'cli/html',
  'cli/journal',
  'cli/mpi',
  'cli/output',
  'cli/regress',
  'cli/usage',
]
