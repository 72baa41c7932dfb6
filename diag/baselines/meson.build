lib_sources += files(
  'baseline.c',
  'chain_only.c',
  'conclude.c',
  'locate.c',
  'mask.c',
  'partition.c',
  'per_pattern.c',
  'stuck.c',
)
