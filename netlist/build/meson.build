lib_sources += files(
  'abstract.c',
  'builder.c',
  'bus.c',
  'exposed.c',
  'finish.c',
  'hidden.c',
  'instance.c',
  'prune.c',
  'sites.c',
)
