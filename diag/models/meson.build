lib_sources += files(
  'aggressors.c',
  'bridge.c',
  'chain.c',
  'exact_sets.c',
  'flip.c',
  'frozen.c',
  'models.c',
  'open.c',
  'proposal.c',
  'rows.c',
  'scan_cell.c',
  'slow.c',
  'stuck.c',
)

subdir('scan_bridge')
