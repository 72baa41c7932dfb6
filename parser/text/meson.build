lib_sources += files(
  'gzip.c',
  'lines.c',
  'scanner.c',
  'statement_tree.c',
  'text.c',
)
