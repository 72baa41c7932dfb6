# Several threads on the library at once.
support_sources += files('tour.c')
unit_tests += ['threads/handles']
command_tests += ['threads/state']

# For scripts/test-threads.
executable('counter', 'counter.c', dependencies: openmp, build_by_default: false)
executable('faultline-watched', '../../cli/main.c', 'watch.c', dependencies: cli_dep, build_by_default: false)
