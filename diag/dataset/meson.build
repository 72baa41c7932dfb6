lib_sources += files(
  'dataset.c',
  'design.c',
  'dictionary.c',
  'dies.c',
  'split.c',
)
