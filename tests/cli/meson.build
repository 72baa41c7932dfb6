command_tests += [
  'cli/callout',
  'cli/campaign',
  'cli/defect_report',
  'cli/check',
  'cli/compressed',
  'cli/diagnose',
  'cli/external',
  'cli/html',
  'cli/journal',
  'cli/lot',
  'cli/lot_causes',
  'cli/mpi',
  'cli/output',
  'cli/recipe',
  'cli/regress',
  'cli/usage',
]
long_tests += ['cli/lot_causes']
