lib_sources += files(
  'bench/reader.c',
  'faillog/bit_list.c',
  'faillog/csv.c',
  'faillog/csv_columns.c',
  'faillog/csv_dies.c',
  'faillog/csv_table.c',
  'faillog/foreign.c',
  'faillog/line.c',
  'faillog/lot.c',
  'faillog/misfit.c',
  'faillog/observed.c',
  'faillog/place.c',
  'faillog/read.c',
  'faillog/write.c',
  'faults/read.c',
  'faults/write.c',
  'gzip.c',
  'isc/reader.c',
  'lines.c',
  'netlist_format.c',
  'netlist_read.c',
  'outline.c',
  'scanner.c',
  'text.c',
)

# Each name is a folder with a lexer.l and a grammar.y. The tokens are included as "parser/NAME_grammar.h".
grammars = [
  'bench',
  'isc',
  'liberty',
  'stil',
  'verilog',
]

flex = find_program('flex')
bison = find_program('bison', version: '>= 3.6')
foreach name : grammars
  lib_sources += custom_target(name + '_grammar',
    input: name / 'grammar.y',
    output: [name + '_grammar.c', name + '_grammar.h'],
    command: [bison, '-Wall', '--output=@OUTPUT0@', '--defines=@OUTPUT1@', '@INPUT@'],
  )
  lib_sources += custom_target(name + '_lexer',
    input: name / 'lexer.l',
    output: name + '_lexer.c',
    command: [flex, '--outfile=@OUTPUT@', '@INPUT@'],
  )
endforeach

subdir('compacted')
subdir('cells')
subdir('patterns')
subdir('stil')
subdir('verilog')
subdir('writer')
