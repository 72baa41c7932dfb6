subdir('lfsr')
subdir('monitor')
subdir('rollback')
subdir('stumps')
