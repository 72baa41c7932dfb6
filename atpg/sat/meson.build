lib_sources += files(
  'formula.c',
  'miter.c',
  'solver.cpp',
)
