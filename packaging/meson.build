# What `meson install` puts beside the commands.

exports = meson.current_source_dir() / 'exports.map'
shared_lib = shared_library('faultline',
  link_whole: internal_lib,
  link_args: '-Wl,--version-script=' + exports,
  link_depends: exports,
  dependencies: lib_deps,
  # The first number is that of the soname. The file's name has it too, so that no library replaces one of another ABI.
  version: '1.0.0',
  install: true,
)

static_lib = custom_target('static_library',
  input: internal_lib,
  output: 'libfaultline.a',
  command: [find_program('seal-archive'), '@INPUT@', '@OUTPUT@', find_program('objcopy'), find_program('ar'),
            cc.cmd_array()],
  install: true,
  install_dir: get_option('libdir'),
)

install_subdir('../include/faultline', install_dir: get_option('includedir'))

import('pkgconfig').generate(
  name: 'faultline',
  description: 'Fault simulation, test generation, self-test and defect diagnosis',
  version: meson.project_version(),
  libraries: ['-L${libdir}', '-lfaultline'],
  libraries_private: ['-lcadical', '-lcsv', '-lunistring', '-lstdc++', '-fopenmp', '-lm'],
  requires_private: ['minizip', 'zlib', 'nettle'],
)

doc_dir = get_option('datadir') / 'doc/faultline'
install_subdir('../docs', install_dir: doc_dir, strip_directory: true)
install_data('../circuits/tiny.bench', '../circuits/cpu16.bench',
  install_dir: get_option('datadir') / 'faultline/circuits',
)

if meson.can_run_host_binaries()
  manual = executable('manual', '../cli/manual.c',
    c_args: '-DFLT_DOC_DIR="@0@"'.format(get_option('prefix') / doc_dir),
    dependencies: cli_dep,
  )
  custom_target('man_page', output: 'faultline.1', command: [manual, 'man'], capture: true,
    install: true,
    install_dir: get_option('mandir') / 'man1',
  )
  custom_target('completion', output: 'faultline', command: [manual, 'bash'], capture: true,
    install: true,
    install_dir: get_option('datadir') / 'bash-completion/completions',
  )
endif
