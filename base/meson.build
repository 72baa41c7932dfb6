lib_sources += files(
  'arena.c',
  'bdd.c',
  'error.c',
  'key_set.c',
  'memory.c',
  'names.c',
  'sort_keys.c',
  'version.c',
  'warning.c',
  'xag.c',
)

subdir('gf2')
