cli_sources += files(
  'calibration.c',
  'case_csv.c',
  'case_json.c',
  'coverage.c',
  'die_json.c',
  'die_read.c',
  'die_text.c',
  'failures.c',
  'floating.c',
  'hit_rates.c',
  'json.c',
  'markup.c',
  'responses.c',
  'suspects.c',
  'table.c',
)

subdir('bist')
subdir('html')
