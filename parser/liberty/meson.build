lib_sources += files(
  'cell.c',
  'formula.c',
  'statetable.c',
)
