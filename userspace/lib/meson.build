# SPDX-License-Identifier: BSD-2-Clause

core = '../../drivers/gaslink'

# From the bottom up: each folder uses only those before it.
folders = {
  core / 'proto': ['crestline', 'crestline-link', 'fixed', 'hart', 'hart-carrier', 'hart-link',
                   'hart-token', 'link', 'modbus', 'modbus-link', 'receiver', 'transmit'],
  core / 'meter': ['channel', 'export', 'judge', 'meter', 'optional', 'schedule', 'units',
                   'witness'],
  core / 'models': ['crestline-7911', 'generic-hart', 'generic-hart-scale', 'hart-device', 'ir700',
                    'table', 'ts4000h', 'xgard-bright', 'xgard-bright-setup', 'xgardiq',
                    'xgardiq-status'],
  'base': ['bytes', 'clock', 'error', 'names', 'parse', 'record', 'text'],
  'line': ['bus', 'frame', 'line', 'monitor', 'options', 'port', 'tty', 'uart'],
  'device': ['meter', 'open', 'read', 'reading', 'request', 'watch'],
  'settings': ['action', 'get', 'operations', 'param', 'set', 'value'],
  'procedures': ['job', 'lease', 'look', 'options', 'steps'],
  'instruments': ['catalogue', 'crestline', 'crestline-eeprom', 'crestline-jobs', 'hart', 'ir700',
                  'modes', 'ts4000h', 'xgard-bright', 'xgardiq', 'xgardiq-jobs'],
}

sources = []
foreach folder, names : folders
  foreach name : names
    sources += files(folder / name + '.c')
  endforeach
endforeach

libgaslink = library('gaslink', sources,
  c_args: ['-DGASLINK_BUILD_VERSION="@0@"'.format(meson.project_version()),
           '-Wno-missing-field-initializers', '-Wno-unused-parameter'],
  include_directories: include_directories(core, '../../include', '../../include/uapi'),
  dependencies: dependency('threads'),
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
