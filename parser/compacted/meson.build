lib_sources += files(
  'file.c',
)
