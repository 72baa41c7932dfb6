lib_sources += files(
  'balakrishnan.c',
  'compact.c',
  'cyclic.c',
  'decode.c',
  'dictionary.c',
  'draw.c',
  'experiment.c',
  'iterative.c',
  'matrix.c',
  'reading.c',
)
