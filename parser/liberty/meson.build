lib_sources += files(
  'cell.c',
  'formula.c',
  'pins.c',
  'statetable.c',
  'storage.c',
)
