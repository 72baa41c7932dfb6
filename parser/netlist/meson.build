lib_sources += files(
  'first_words.c',
  'labels.c',
  'stitch.c',
  'write_plan.c',
)
