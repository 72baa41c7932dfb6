lib_sources += files(
  'atalanta.c',
  'columns.c',
  'cycles.c',
  'fan.c',
  'pinout.c',
  'plain.c',
  'pulse_field.c',
  'values.c',
  'vectors.c',
)
