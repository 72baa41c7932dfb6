lib_sources += files(
  'bits.c',
  'diagnosis.c',
  'findings.c',
  'ranking.c',
  'suspects.c',
)
