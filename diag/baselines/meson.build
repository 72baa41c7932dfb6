lib_sources += files(
  'chain_only.c',
  'conclude.c',
  'locate.c',
  'mask.c',
  'partition.c',
  'per_pattern.c',
  'search.c',
  'stuck.c',
)
