lib_sources += files(
  'completion.c',
  'cube.c',
  'decompressed.c',
  'encoder.c',
  'encoding.c',
  'fault_cone.c',
  'guide.c',
  'implier.c',
  'learner.c',
  'testability.c',
  'unconstrained.c',
  'x_paths.c',
)
