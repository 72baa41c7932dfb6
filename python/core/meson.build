core_sources = files(
  'arguments.c',
  'call.c',
  'callbacks.c',
  'diagnosis.c',
  'faults.c',
  'graph.c',
  'handle.c',
  'module.c',
  'netlist.c',
  'patterns.c',
  'results.c',
  'tester.c',
)
