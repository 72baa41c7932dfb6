example_files = {
  '__init__.py': '__init__.py',
  'cpu16.bench': '../../../circuits/cpu16.bench',
  'ranking.py': 'ranking.py',
}

foreach name, source : example_files
  package_python.install_sources(source, pure: false, subdir: 'faultline/examples')
  package_targets += custom_target('example-' + name, input: source, output: name, command: ['cp', '@INPUT@', '@OUTPUT@'],
    build_by_default: true,
  )
endforeach
