lib_sources += files(
  'cube.c',
  'implier.c',
  'testability.c',
  'x_paths.c',
)
