lib_sources += files(
  'climb.c',
  'conclude.c',
  'joint.c',
  'likeliest.c',
  'posterior.c',
  'restarts.c',
  'ties.c',
)
