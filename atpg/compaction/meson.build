lib_sources += files(
  'detection_counts.c',
  'fill.c',
  'pack.c',
  'set.c',
)
