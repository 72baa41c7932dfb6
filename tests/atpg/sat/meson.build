unit_tests += [
  'atpg/sat/miter',
]

# This one replaces operator new, so it cannot share the library of support code.
test('atpg/sat/solver',
  executable('solver_test', 'solver_test.c', 'scarce.cpp', '../../support/harness.c',
    dependencies: [faultline_dep, cunit],
  ),
  protocol: 'tap', timeout: 600, workdir: meson.project_source_root(),
)
