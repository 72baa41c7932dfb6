lib_sources += files(
  'netlist_format.c',
  'netlist_read.c',
  'netlist_write.c',
  'patterns_fit.c',
  'patterns_read.c',
  'patterns_write.c',
)

subdir('aiger')
subdir('bench')
subdir('blif')
subdir('cells')
subdir('compacted')
subdir('faillog')
subdir('faults')
subdir('isc')
subdir('liberty')
subdir('netlist')
subdir('npz')
subdir('patterns')
subdir('predictions')
subdir('stil')
subdir('tessent')
subdir('text')
subdir('vcd')
subdir('verilog')

# Each name is a folder with a lexer.l and a grammar.y. The tokens are included as "parser/NAME_grammar.h".
grammars = [
  'bench',
  'isc',
  'liberty',
  'stil',
  'tessent',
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
