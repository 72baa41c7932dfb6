unit_tests += ['sat/test']

# This one replaces operator new, so it cannot share the library of support code.
test('sat/solver',
  executable('solver_test', 'solver_test.c', 'scarce.cpp', '../harness.c', dependencies: [faultline_dep, cunit]),
  protocol: 'tap', timeout: 600, workdir: meson.project_source_root(),
)
