# SPDX-License-Identifier: BSD-2-Clause

executable('gasctl',
  'apply.c', 'bus.c', 'change.c', 'cmd-attach.c', 'cmd-config.c', 'cmd-eeprom.c', 'cmd-list.c',
  'cmd-log.c', 'cmd-metrics.c', 'cmd-monitor.c', 'cmd-operate.c', 'cmd-procedure.c', 'cmd-raw.c',
  'cmd-read.c', 'cmd-scan.c', 'cmd-settings.c', 'cmd-watch.c', 'eeprom-file.c', 'file.c',
  'frames.c', 'iio-sample.c', 'inifile.c', 'lambda.c', 'line.c', 'main.c', 'message.c', 'model.c',
  'options.c', 'pcap.c', 'poller.c', 'port.c', 'prompt.c', 'report.c', 'sample.c', 'screen.c',
  'settings-file.c', 'source-iio.c', 'source-tty.c', 'source.c', 'stop.c', 'target.c', 'text.c',
  'tree.c',
  c_args: '-Wno-missing-field-initializers',
  dependencies: [
    gaslink_dep,
    dependency('inih'),
    dependency('json-c', version: '>= 0.13'),
    dependency('libiio', version: ['>= 0.24', '< 1']),
    dependency('ncursesw'),
    dependency('threads'),
    meson.get_compiler('c').find_library('m', required: false),
  ],
  install_rpath: install_rpath,
  install: true)

install_data('gasctl.bash', rename: 'gasctl',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
