command_tests += ['stored/formats', 'stored/interface']
long_tests += ['stored/interface']
