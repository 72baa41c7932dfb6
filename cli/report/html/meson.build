cli_sources += files(
  'calibration.c',
  'chains.c',
  'coverage.c',
  'failures.c',
  'gate.c',
  'hit_rates.c',
  'logic.c',
  'page.c',
  'svg.c',
)
