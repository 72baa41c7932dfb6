lib_sources += files(
  'grade.c',
  'hardware.c',
  'prpg.c',
  'signature.c',
  'stumps.c',
  'x_source.c',
)
