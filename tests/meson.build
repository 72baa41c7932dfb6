cunit = dependency('cunit', required: get_option('tests'))
if not cunit.found()
  subdir_done()
endif

support_sources = []

# Each name is a program, built from NAME_test.c.
unit_tests = []

# Each name is a file of tests that run the command, NAME_test.py.
command_tests = []

# These are left out under the sanitizers. They are slow there, and the whole run must stay under 20 minutes.
long_tests = ['sim/counts', 'netlist/cells/flow', 'scripts/reproduce']
long_tests += ['sim/shapes', 'netlist/cells/samples', 'netlist/dft/at_speed', 'netlist/dft/silicon', 'diag/search/recipes',
               'diag/search/exhaustive', 'cli/check', 'cli/html', 'cli/mpi', 'cli/recipe', 'cli/regress', 'cli/usage',
               'parser/channels']

# Each folder adds to those lists.
subdir('support')
subdir('base')
subdir('netlist')
subdir('model')
subdir('parser')
subdir('sim')
subdir('atpg')
subdir('bist')
subdir('diag')
subdir('cli')
subdir('packaging')
subdir('limits')
subdir('stored')
subdir('threads')

support = static_library('support', support_sources, dependencies: [faultline_dep, cunit])
foreach name : unit_tests
  program = executable(name.underscorify() + '_test', name + '_test.c',
    link_with: support,
    dependencies: [faultline_dep, cunit],
  )
  test(name, program, protocol: 'tap', timeout: 600, workdir: meson.project_source_root(),
    suite: name in long_tests ? ['long'] : [],
  )
endforeach

# The tests of packaging/ compile these too. Here they get the warnings and the linters' flags.
foreach name : ['example', 'method']
  executable(name, '../docs' / name + '.c', include_directories: public_inc, link_with: shared_lib)
endforeach

subdir('fuzz')
subdir('memory')
subdir('speed')
subdir('scripts')

if python.found()
  foreach name : command_tests
    test(name, python, args: files('tap.py', name + '_test.py'), protocol: 'tap', timeout: 600,
      env: {'FAULTLINE': faultline_exe.full_path()},
      depends: faultline_exe,
      suite: name in long_tests ? ['long'] : [],
    )
  endforeach
endif
subdir('python')
