# The package is put together in the build folder's python/faultline/, so that it can be imported from there.
package_python = import('python').find_installation(required: get_option('python'))
python_dep = dependency('', required: false)
if package_python.found()
  python_dep = package_python.dependency(version: '>= 3.10', required: get_option('python'))
endif
if python_dep.found()
  subdir('core')
  subdir('faultline')
endif
