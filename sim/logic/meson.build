lib_sources += files(
  'circuit.c',
  'dispatch.c',
  'good.c',
  'lsim.c',
  'overlay.c',
  'row.c',
  'wave.c',
)
