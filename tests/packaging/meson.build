command_tests += [
  'packaging/install',
  'packaging/pages',
]

long_tests += ['packaging/install', 'packaging/pages']
