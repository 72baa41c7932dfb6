lib_sources += files(
  'atalanta.c',
  'codec_line.c',
  'columns.c',
  'cycles.c',
  'fan.c',
  'pinout.c',
  'plain.c',
  'plain_write.c',
  'pulse_field.c',
  'values.c',
  'vectors.c',
)
