lib_sources += files(
  'catalog.c',
  'model.c',
  'primitive.c',
  'yosys.c',
)
