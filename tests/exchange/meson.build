command_tests += ['exchange/convert', 'exchange/logs', 'exchange/patterns', 'exchange/versions']
