lib_sources += files(
  'changes.c',
  'declarations.c',
)
