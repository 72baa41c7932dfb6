lib_sources += files(
  'diagnose.c',
  'unknown_bits.c',
)

subdir('baselines')
subdir('campaign')
subdir('models')
subdir('search')
subdir('signature')
