cli_sources = files(
  'arguments.c',
  'commands.c',
  'help.c',
  'options.c',
  'process.c',
  'suggest.c',
)

subdir('commands')
subdir('job')
subdir('os')
subdir('report')
subdir('run')

cli_deps = [faultline_dep, dependency('jansson', version: '>= 2.10'), dependency('zlib')]
