support_sources += files(
  'random_die.c',
)

unit_tests += [
  'diag/search/bridge',
  'diag/search/climb',
  'diag/search/codec',
  'diag/search/compound',
  'diag/search/exhaustive',
  'diag/search/imperfect_logs',
  'diag/search/overlap',
  'diag/search/report',
  'diag/search/single_defect',
]

command_tests += [
  'diag/search/icarus',
  'diag/search/processor',
  'diag/search/recipes',
]
