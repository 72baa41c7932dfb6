lib_sources += files(
  'circuit.c',
  'dispatch.c',
  'good.c',
  'lsim.c',
  'overlay.c',
  'restricted.c',
  'row.c',
  'wave.c',
)
