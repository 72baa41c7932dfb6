lib_sources += files(
  'labels.c',
  'stitch.c',
)
