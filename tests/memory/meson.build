# Each allocation fails in turn. For the library, the linker diverts its calls, so that the sanitizers still see leaks.
wrapped = []
foreach name : ['malloc', 'calloc', 'realloc', 'reallocarray', 'aligned_alloc', 'posix_memalign', 'strdup', 'strndup',
                'asprintf', 'vasprintf', 'flt_arena_alloc', 'flt_key_set_add']
  wrapped += '-Wl,--wrap=' + name
endforeach
sweep = static_library('sweep', 'sweep.c', 'wrappers.c', dependencies: [faultline_dep, cunit])
foreach layer : ['parser', 'sim', 'diag', 'bist', 'flow']
  test('memory' / layer,
    executable(layer + '_test', layer + '_test.c',
      link_whole: sweep,
      link_with: [support, fuzzed],
      link_args: wrapped,
      dependencies: [cli_dep, cunit],
    ),
    protocol: 'tap', timeout: 600, workdir: meson.project_source_root(),
  )
endforeach

# For the command, this takes the place of malloc in every library of the process. ASan wants that place for itself.
shared_module('preload', 'preload.c', name_prefix: '', override_options: ['b_sanitize=none'])
command_tests += ['memory/command']
long_tests += ['memory/command']
