lib_sources += files(
  'atpg.c',
  'classify.c',
  'cost.c',
  'exposed.c',
  'generator.c',
  'repair.c',
  'safety.c',
)

subdir('compaction')
subdir('diagnostic')
subdir('distinguish')
subdir('sat')
subdir('search')
