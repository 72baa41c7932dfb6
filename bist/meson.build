lib_sources += files(
  'schematic.c',
)

subdir('lfsr')
subdir('monitor')
subdir('rollback')
subdir('stumps')
