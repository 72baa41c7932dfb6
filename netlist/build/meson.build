lib_sources += files(
  'abstract.c',
  'black_box.c',
  'builder.c',
  'bus.c',
  'draft_type.c',
  'exposed.c',
  'findings.c',
  'finish.c',
  'hidden.c',
  'instance.c',
  'prune.c',
  'sites.c',
)
