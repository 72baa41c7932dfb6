unit_tests += ['cells/library']
command_tests += ['cells/cells', 'cells/chains', 'cells/flow', 'cells/precedence', 'cells/samples']
command_tests += ['cells/clock_gates']
command_tests += ['cells/models', 'cells/silicon', 'cells/syntax']
