lib_sources += files(
  'activity.c',
  'agenda.c',
  'grade.c',
  'lanes.c',
  'machine_pool.c',
  'stretch.c',
  'sweep.c',
  'trace.c',
  'upset.c',
)
