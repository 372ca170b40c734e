# SPDX-License-Identifier: BSD-2-Clause

gassim_engine = files(
  'instruments/7911-commands.c',
  'instruments/7911.c',
  'instruments/hart-generic.c',
  'instruments/ir700-registers.c',
  'instruments/ir700.c',
  'instruments/modbus-generic.c',
  'instruments/models.c',
  'instruments/sensor.c',
  'instruments/ts4000h-commands.c',
  'instruments/ts4000h.c',
  'instruments/xgard-bright.c',
  'instruments/xgardiq-config.c',
  'instruments/xgardiq-keys.c',
  'instruments/xgardiq-procedures.c',
  'instruments/xgardiq.c',
  'line/control.c',
  'line/faults.c',
  'line/hart-loop.c',
  'line/keys.c',
  'line/log.c',
  'line/receiver.c',
  'line/station.c',
  'line/targets.c',
  'line/wire.c',
  'line/words.c',
  'protocols/crestline.c',
  'protocols/fields.c',
  'protocols/hart-common.c',
  'protocols/hart-device.c',
  'protocols/hart-frame.c',
  'protocols/hart-universal.c',
  'protocols/modbus.c',
)

subdir('replay')

executable('gassim', 'main.c', 'ctl.c', 'port.c', 'sockets.c', gassim_engine,
  c_args: '-DGASSIM_VERSION="@0@"'.format(meson.project_version()),
  dependencies: meson.get_compiler('c').find_library('m', required: false),
  install: true)
