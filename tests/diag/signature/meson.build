support_sources += files(
  'oracle_compactor.c',
)

unit_tests += [
  'diag/signature/compact',
  'diag/signature/decode',
  'diag/signature/experiment',
  'diag/signature/targets',
]

command_tests += [
  'diag/signature/bist_diagnose',
]
