lib_sources += files(
  'cost.c',
  'explanation.c',
  'flips.c',
  'flush.c',
  'likelihood.c',
  'match.c',
  'residue.c',
  'trace.c',
  'votes.c',
)
