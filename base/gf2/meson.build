lib_sources += files(
  'builtin.c',
  'gf2.c',
  'period.c',
  'primes.c',
  'system.c',
  'text.c',
)
