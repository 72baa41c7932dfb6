# An interpreter that was built without the sanitizers cannot load a module that has them.
if python_dep.found() and get_option('b_sanitize') == 'none'
  foreach name : ['campaign', 'compressed', 'dataset', 'example', 'graph', 'interrupt', 'misuse', 'notebook', 'processes',
                  'results']
    test('python/' + name, package_python, args: files('../tap.py', name + '_test.py'), protocol: 'tap', timeout: 600,
      env: {'FAULTLINE': faultline_exe.full_path(), 'PYTHONPATH': meson.project_build_root() / 'python'},
      depends: [faultline_exe, package_targets],
    )
  endforeach
endif
