# The scripts need Python; the library and the command do not.
python = find_program('python3', required: get_option('tests'))
if not python.found()
  subdir_done()
endif

foreach name : ['benchmark', 'checks', 'circuits', 'fetch', 'mutate']
  test('scripts/' + name, python, args: files('../tap.py', name + '_test.py'), protocol: 'tap', timeout: 600,
    suite: 'scripts',
  )
endforeach

command_tests += ['scripts/reproduce']
