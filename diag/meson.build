lib_sources += files(
  'diagnose.c',
  'diagnosis.c',
  'findings.c',
  'match.c',
  'residue.c',
  'search.c',
  'unknown_bits.c',
)

subdir('logic')
subdir('chain')
subdir('compound')
subdir('partition')
subdir('campaign')
subdir('signature')
