lib_sources += files(
  'die.c',
  'masking.c',
  'model.c',
  'simulate.c',
  'transient.c',
  'trial_runner.c',
)
