lib_sources += files(
  'builtin.c',
  'case.c',
  'draw.c',
  'judge.c',
  'location.c',
  'predicted.c',
  'recipe.c',
  'retest.c',
  'totals.c',
  'weakness.c',
)
