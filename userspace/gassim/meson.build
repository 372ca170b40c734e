# SPDX-License-Identifier: BSD-2-Clause

gassim_engine = files(
  'engine/7911-commands.c',
  'engine/7911.c',
  'engine/control.c',
  'engine/crestline.c',
  'engine/faults.c',
  'engine/fields.c',
  'engine/hart-common.c',
  'engine/hart-device.c',
  'engine/hart-frame.c',
  'engine/hart-generic.c',
  'engine/hart-loop.c',
  'engine/hart-universal.c',
  'engine/ir700-registers.c',
  'engine/ir700.c',
  'engine/keys.c',
  'engine/log.c',
  'engine/modbus.c',
  'engine/models.c',
  'engine/station.c',
  'engine/targets.c',
  'engine/ts4000h-commands.c',
  'engine/ts4000h.c',
  'engine/wire.c',
  'engine/words.c',
  'engine/xgard-bright.c',
  'engine/xgardiq-config.c',
  'engine/xgardiq-keys.c',
  'engine/xgardiq-procedures.c',
  'engine/xgardiq.c',
)

executable('gassim', 'main.c', 'ctl.c', 'port.c', 'sockets.c', gassim_engine,
  c_args: '-DGASSIM_VERSION="@0@"'.format(meson.project_version()),
  dependencies: meson.get_compiler('c').find_library('m', required: false),
  install: true)

rst2man = find_program('rst2man', 'rst2man.py', required: false)
if rst2man.found()
  custom_target('gassim.1',
    input: 'gassim.1.rst',
    output: 'gassim.1',
    depend_files: '../../Documentation/gassim.rst',
    command: [rst2man, '--halt=warning', '--syntax-highlight=none', '@INPUT@', '@OUTPUT@'],
    install: true,
    install_dir: get_option('mandir') / 'man1')
else
  warning('gassim gets no manual page without rst2man, from docutils')
endif
