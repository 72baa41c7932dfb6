# Several threads on the library at once.
support_sources += files('tour.c')
unit_tests += ['threads/handles']
command_tests += ['threads/state']

# For scripts/test-threads.
executable('counter', 'counter.c', dependencies: openmp, build_by_default: false)
executable('faultline-watched', '../../cli/main.c', 'watch.c', dependencies: cli_dep, build_by_default: false)
embedded_python = python_dep.found() ? package_python.dependency(embed: true, required: false) : python_dep
if embedded_python.found()
  executable('python-watched', 'python.c', 'watch.c',
    dependencies: [embedded_python.as_system(), openmp],
    export_dynamic: true,
    build_by_default: false,
  )
endif
