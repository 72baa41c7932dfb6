cli_sources += files(
  'calibration.c',
  'chains.c',
  'coverage.c',
  'die.c',
  'fail_map.c',
  'failures.c',
  'gate.c',
  'hit_rates.c',
  'logic.c',
  'page.c',
  'schematic.c',
  'svg.c',
)
