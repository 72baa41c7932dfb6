lib_sources += files(
  'diagnose.c',
  'unknown_bits.c',
)

subdir('baselines')
subdir('campaign')
subdir('dataset')
subdir('match')
subdir('models')
subdir('refine')
subdir('result')
subdir('search')
subdir('signature')
subdir('volume')
