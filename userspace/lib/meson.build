# SPDX-License-Identifier: BSD-2-Clause

core = '../../drivers/gaslink'

# From the bottom up: each folder uses only those before it.
folders = {
  core / 'proto': ['crestline', 'crestline-link', 'fixed', 'hart', 'hart-carrier', 'hart-link',
                   'hart-token', 'link', 'modbus', 'modbus-link', 'receiver', 'transmit'],
  core / 'meter': ['channel', 'crosscheck', 'export', 'judge', 'meter', 'optional', 'schedule',
                   'units'],
  core / 'models': ['crestline-7911', 'described', 'described-check', 'described-poll',
                    'described-table', 'described-values', 'generic-hart', 'generic-hart-scale',
                    'hart-device', 'ir700', 'table', 'ts4000h', 'xgard-bright',
                    'xgard-bright-setup', 'xgardiq', 'xgardiq-status'],
  'base': ['bytes', 'clock', 'error', 'names', 'parse', 'record', 'text'],
  'line': ['bus', 'frame', 'line', 'monitor', 'options', 'port', 'tty', 'uart'],
  'device': ['meter', 'open', 'read', 'reading', 'request', 'watch'],
  'settings': ['action', 'check', 'get', 'operations', 'param', 'set', 'units', 'value'],
  'procedures': ['job', 'limits', 'observe', 'options', 'override', 'report', 'steps',
                 'trend', 'verify'],
  'instruments': ['catalogue', 'condition-help', 'conditions', 'crestline', 'crestline-eeprom',
                  'crestline-jobs', 'described', 'described-trace', 'hart', 'ir700', 'modes',
                  'ts4000h', 'xgard-bright', 'xgardiq', 'xgardiq-jobs'],
}

library_sources = []
foreach folder, names : folders
  foreach name : names
    library_sources += files(folder / name + '.c')
  endforeach
endforeach

library_args = ['-DGASLINK_BUILD_VERSION="@0@"'.format(meson.project_version()),
                '-DGASLINK_BUILD_FIRMWARE="@0@"'.format(firmwaredir),
                '-Wno-missing-field-initializers', '-Wno-unused-parameter']
core_includes = include_directories(core, '../../include', '../../include/uapi')

# What gasctl's compiler of descriptions needs of the core
table_sources = files(core / 'meter/units.c', core / 'models/described-table.c',
                      core / 'proto/fixed.c', core / 'proto/modbus.c')

libgaslink = library('gaslink', library_sources,
  c_args: library_args,
  include_directories: core_includes,
  dependencies: [dependency('threads'), meson.get_compiler('c').find_library('m')],
  gnu_symbol_visibility: 'hidden',
  link_args: '-Wl,--version-script=' + meson.current_source_dir() / 'gaslink.map',
  link_depends: 'gaslink.map',
  version: meson.project_version(),
  install: true)

install_headers('gaslink.h')
install_headers('../../include/uapi/linux/gaslink.h', subdir: 'linux')

import('pkgconfig').generate(libgaslink,
  description: 'Read, configure and calibrate serial gas instruments')

gaslink_dep = declare_dependency(link_with: libgaslink,
  include_directories: include_directories('.'))
