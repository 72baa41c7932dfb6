command_tests += [
  'packaging/install',
  'packaging/links',
  'packaging/pages',
]

long_tests += ['packaging/install', 'packaging/pages']
