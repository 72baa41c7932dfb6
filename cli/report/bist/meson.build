cli_sources += files(
  'lfsr.c',
  'monitor.c',
  'rollback_json.c',
  'rollback_text.c',
  'signature_decoding.c',
  'signature_experiment.c',
  'signature_storage.c',
  'stumps.c',
)
