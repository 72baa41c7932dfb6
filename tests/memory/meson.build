# Each allocation fails in turn. For the library, the linker diverts its calls, so that the sanitizers still see leaks.
wrapped = []
foreach name : ['malloc', 'calloc', 'realloc', 'reallocarray', 'aligned_alloc', 'posix_memalign', 'strdup', 'strndup',
                'asprintf', 'vasprintf', 'flt_arena_alloc', 'flt_key_set_add']
  wrapped += '-Wl,--wrap=' + name
endforeach
test('memory/library',
  executable('library_test', 'library_test.c', 'wrappers.c',
    link_with: [support, fuzzed],
    link_args: wrapped,
    dependencies: [cli_dep, cunit],
  ),
  protocol: 'tap', timeout: 600, workdir: meson.project_source_root(),
)

# For the command, this takes the place of malloc in every library of the process. ASan wants that place for itself.
shared_module('preload', 'preload.c', name_prefix: '', override_options: ['b_sanitize=none'])
command_tests += ['memory/command']
long_tests += ['memory/command']
