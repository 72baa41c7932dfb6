package_files = [
  '__init__.py',
  '_answers.py',
  '_arrays.py',
  '_calls.py',
  '_core.pyi',
  '_errors.py',
  '_notebook.py',
  '_shared.py',
  'campaign.py',
  'dataset.py',
  'diagnosis.py',
  'faillog.py',
  'faults.py',
  'grading.py',
  'graph.py',
  'netlist.py',
  'patterns.py',
  'py.typed',
  'report.py',
  'tester.py',
]

package_targets = [
  package_python.extension_module('_core', core_sources,
    dependencies: [cli_dep, python_dep.as_system()],
    link_args: '-Wl,--exclude-libs,ALL',  # It exports only its entry point.
    gnu_symbol_visibility: 'hidden',
    install: true,
    subdir: 'faultline',
  ),
]
package_python.install_sources(package_files, pure: false, subdir: 'faultline')
foreach name : package_files
  package_targets += custom_target(name, input: name, output: name, command: ['cp', '@INPUT@', '@OUTPUT@'],
    build_by_default: true,
  )
endforeach
subdir('examples')
alias_target('python-package', package_targets)
