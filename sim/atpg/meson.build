lib_sources += files(
  'atpg.c',
  'census.c',
  'classify.c',
  'cube.c',
  'exposed.c',
  'fill.c',
  'implier.c',
  'measures.c',
  'outlets.c',
  'pack.c',
  'set.c',
)
