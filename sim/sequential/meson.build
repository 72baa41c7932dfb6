lib_sources += files(
  'engine.c',
  'grade.c',
  'lanes.c',
  'sweep.c',
  'trace.c',
  'upset.c',
)
