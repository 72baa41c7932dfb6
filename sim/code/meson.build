lib_sources += files(
  'mapping.c',
  'responder.c',
  'routine.c',
  'signal.c',
)
if host_machine.cpu_family() == 'x86_64'
  meson.get_compiler('cpp').has_header('xbyak/xbyak.h', required: true)
  lib_sources += files('registers.c', 'x86.cpp')
endif
