support_sources += files(
  'logged_die.c',
)

unit_tests += [
  'diag/match/cost',
  'diag/match/flips',
  'diag/match/likelihood',
]
