unit_tests += ['exchange/strobes']
command_tests += ['exchange/convert', 'exchange/logs', 'exchange/masks', 'exchange/patterns', 'exchange/versions']
command_tests += ['exchange/names']
command_tests += ['exchange/floating', 'exchange/lots']
