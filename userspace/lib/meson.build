# SPDX-License-Identifier: BSD-2-Clause

core = '../../drivers/gaslink'

core_sources = []
foreach name : ['proto/crestline', 'proto/crestline-link', 'proto/fixed', 'proto/hart',
                'proto/hart-link', 'proto/link', 'proto/modbus', 'proto/modbus-link',
                'meter/channel', 'meter/judge', 'meter/meter', 'meter/units',
                'models/crestline-7911', 'models/generic-hart', 'models/hart-device',
                'models/ir700', 'models/table', 'models/ts4000h', 'models/xgard-bright',
                'models/xgardiq']
  core_sources += files(core / name + '.c')
endforeach

libgaslink = library('gaslink',
  'base/error.c', 'base/names.c', 'base/parse.c', 'base/record.c', 'base/text.c',
  'line/bus.c', 'line/frame.c', 'line/line.c', 'line/monitor.c', 'line/port.c', 'line/tty.c',
  'line/uart.c',
  'device/open.c', 'device/reading.c', 'device/request.c',
  'settings/action.c', 'settings/get.c', 'settings/operations.c', 'settings/set.c',
  'settings/value.c',
  'procedures/job.c', 'procedures/lease.c', 'procedures/steps.c',
  'instruments/catalogue.c', 'instruments/crestline.c', 'instruments/crestline-eeprom.c',
  'instruments/crestline-jobs.c', 'instruments/hart.c', 'instruments/ir700.c',
  'instruments/modes.c', 'instruments/ts4000h.c', 'instruments/xgard-bright.c',
  'instruments/xgardiq.c', 'instruments/xgardiq-jobs.c',
  core_sources,
  c_args: ['-DGASLINK_BUILD_VERSION="@0@"'.format(meson.project_version()),
           '-Wno-missing-field-initializers', '-Wno-unused-parameter'],
  include_directories: include_directories(core, '../../include', '../../include/uapi'),
  gnu_symbol_visibility: 'hidden',
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'gaslink.map',
  link_depends: 'gaslink.map',
  version: meson.project_version(),
  install: true)

install_headers('gaslink.h')

import('pkgconfig').generate(libgaslink,
  description: 'Read, configure and calibrate serial gas instruments')

gaslink_dep = declare_dependency(link_with: libgaslink,
  include_directories: include_directories('.'))
