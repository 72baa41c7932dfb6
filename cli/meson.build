cli_sources = files(
  'arguments.c',
  'atpg.c',
  'campaign.c',
  'cases.c',
  'commands.c',
  'compare.c',
  'convert.c',
  'diagnose.c',
  'digests.c',
  'fault_parts.c',
  'help.c',
  'info.c',
  'inject.c',
  'job.c',
  'load.c',
  'methods.c',
  'options.c',
  'page.c',
  'pattern_file.c',
  'process.c',
  'regress.c',
  'replay.c',
  'settings.c',
  'share.c',
  'sim.c',
  'suggest.c',
)

foreach name : ['lfsr', 'stumps', 'compaction', 'run', 'diagnose', 'rollback', 'monitor']
  cli_sources += files('bist' / name + '.c')
endforeach
