lib_sources += files('sketch.c')

subdir('lfsr')
subdir('stumps')
subdir('rollback')
subdir('monitor')
