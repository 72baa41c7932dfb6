lib_sources += files(
  'circuit.c',
  'compile.c',
  'dispatch.c',
  'frame_copies.c',
  'frames.c',
  'good.c',
  'lsim.c',
  'overlay.c',
  'restricted.c',
  'row.c',
  'stepper.c',
  'wave.c',
)
