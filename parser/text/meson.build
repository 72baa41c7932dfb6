lib_sources += files(
  'lines.c',
  'scanner.c',
  'statement_tree.c',
  'text.c',
)
