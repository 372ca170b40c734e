# SPDX-License-Identifier: BSD-2-Clause

gasctl_sources += files(
  'exec.c',
  'follow.c',
  'listen.c',
  'map.c',
  'queue.c',
  'registers.c',
  'serve.c',
  'server.c',
  'unit-sources.c',
  'units.c',
)
gasctl_deps += dependency('libmodbus', version: '>= 3.1.4')
