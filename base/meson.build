lib_sources += files(
  'error.c',
  'memory.c',
  'names.c',
  'sort_keys.c',
  'version.c',
  'warning.c',
)

subdir('gf2')
