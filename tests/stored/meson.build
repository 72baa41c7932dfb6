unit_tests += ['stored/structs']
command_tests += ['stored/formats', 'stored/interface']
long_tests += ['stored/interface']
