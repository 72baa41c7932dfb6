lib_sources += files(
  'cell_form.c',
  'cover.c',
  'function.c',
  'library.c',
  'pin_name_hints.c',
)
