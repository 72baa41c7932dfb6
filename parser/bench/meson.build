lib_sources += files(
  'reader.c',
  'write.c',
)
