lib_sources += files(
  'clock.c',
  'multiplier.c',
  'patterns.c',
  'register.c',
  'verilog.c',
)
