app_sources = files(
  'alloc.c',
  'case_csv.c',
  'case_json.c',
  'child.c',
  'coverage.c',
  'die_json.c',
  'die_read.c',
  'die_text.c',
  'external.c',
  'failures.c',
  'file_kind.c',
  'floating.c',
  'hit_rates.c',
  'interrupt.c',
  'journal.c',
  'json.c',
  'log_folder.c',
  'markup.c',
  'message.c',
  'output.c',
  'progress.c',
  'responses.c',
  'shell.c',
  'suspects.c',
  'table.c',
  'team.c',
  'temporary.c',
  'work.c',
)

app_deps = [faultline_dep, dependency('jansson', version: '>= 2.10'), dependency('zlib')]

subdir('html')
subdir('regress')
subdir('lfsr')
subdir('stumps')
subdir('rollback')
subdir('monitor')
subdir('signature')
