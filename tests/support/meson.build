support_sources += files(
  'codec_trial.c',
  'diag_fixture.c',
  'harness.c',
  'oracle.c',
  'oracle_tester.c',
  'random_circuit.c',
  'totals.c',
  'trial.c',
)
