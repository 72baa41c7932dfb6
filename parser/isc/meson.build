lib_sources += files(
  'reader.c',
)
