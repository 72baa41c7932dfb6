command_tests += ['atpg_cli/atpg', 'atpg_cli/redundancy']
