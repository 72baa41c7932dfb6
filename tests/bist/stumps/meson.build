support_sources += files(
  'clocked.c',
)

unit_tests += [
  'bist/stumps/clocked',
]

command_tests += [
  'bist/stumps/hardware',
  'bist/stumps/run',
]
