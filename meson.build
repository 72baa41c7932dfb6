project('faultline', 'c', 'cpp',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>= 0.61',
  default_options: ['c_std=c11', 'buildtype=release', 'warning_level=2'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  cc.get_supported_arguments('-Wshadow', '-Wstrict-prototypes', '-Wmissing-prototypes', '-Wformat=2', '-Wvla'),
  cc.get_supported_arguments('-ffp-contract=off'),  # A fused multiply-add rounds differently, and only some machines have it.
  language: 'c',
)
# A unique symbol, such as that of a static variable in an inline function, could not be hidden in libfaultline.a.
add_project_arguments(meson.get_compiler('cpp').get_supported_arguments('-fno-gnu-unique'), language: 'cpp')

openmp = dependency('openmp')
# CaDiCaL has no pkg-config file. It and Xbyak are the reasons for C++.
cadical = meson.get_compiler('cpp').find_library('cadical', has_headers: 'cadical.hpp')
csv = cc.find_library('csv', has_headers: 'csv.h')  # Nor have these two.
unistring = cc.find_library('unistring', has_headers: 'unistr.h')
minizip = dependency('minizip').partial_dependency(link_args: true)  # Its include folder has a crypt.h of its own.
lib_deps = [openmp, cadical, csv, unistring, dependency('zlib'), minizip,
            dependency('nettle'), cc.find_library('m', required: false)]

public_inc = include_directories('include')
private_inc = include_directories('.', 'include')

# Each layer adds its sources, and any objects that need flags of their own.
lib_sources = []
lib_parts = []
subdir('base')
subdir('netlist')
subdir('model')
subdir('parser')
subdir('sim')
subdir('atpg')
subdir('bist')
subdir('diag')

# The commands and the tests link to this one: the first start faster, and the others reach private functions.
internal_lib = static_library('faultline-internal', lib_sources,
  c_args: '-DFLT_VERSION="@0@"'.format(meson.project_version()),
  override_options: ['cpp_std=c++14'],  # From this one on, Xbyak's registers are constants.
  link_whole: lib_parts,
  include_directories: private_inc,
  dependencies: lib_deps,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
faultline_dep = declare_dependency(link_with: internal_lib, include_directories: private_inc, dependencies: lib_deps)

subdir('cli')
cli_dep = declare_dependency(
  link_with: static_library('cli', cli_sources, dependencies: cli_deps),
  dependencies: cli_deps,
)
# Loading the C++ runtime takes a third of a short run, and only CaDiCaL and Xbyak need it. Sanitizers need the shared one.
static_runtime = ['-static-libstdc++', '-static-libgcc']
if get_option('b_sanitize') != 'none' or not meson.get_compiler('cpp').has_multi_link_arguments(static_runtime)
  static_runtime = []
endif
faultline_exe = executable('faultline', 'cli/main.c', dependencies: cli_dep, link_args: static_runtime, install: true)

subdir('python')
if get_option('wheel')
  subdir_done()
endif

mpi = dependency('mpi', language: 'c', required: get_option('mpi'), include_type: 'system')
if mpi.found()
  mpi_exe = executable('faultline-mpi', 'cli/mpi_main.c', dependencies: [cli_dep, mpi], install: true)
endif

subdir('packaging')
subdir('tests')
