lib_sources += files(
  'atpg.c',
  'classify.c',
  'exposed.c',
)

subdir('compaction')
subdir('sat')
subdir('search')
