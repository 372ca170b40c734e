# SPDX-License-Identifier: BSD-2-Clause

gasctl_sources = files(
  'base/message.c',
  'base/model.c',
  'base/progress.c',
  'base/stop.c',
  'base/text.c',
  'commands/line/attach.c',
  'commands/line/list.c',
  'commands/line/monitor.c',
  'commands/line/port.c',
  'commands/line/raw.c',
  'commands/line/scan-report.c',
  'commands/line/scan.c',
  'commands/read/conditions.c',
  'commands/read/log.c',
  'commands/read/metrics.c',
  'commands/read/read.c',
  'commands/read/screen.c',
  'commands/read/watch.c',
  'commands/service/apply.c',
  'commands/service/config.c',
  'commands/service/eeprom.c',
  'commands/service/operate.c',
  'commands/service/procedure.c',
  'commands/service/settings.c',
  'files/change.c',
  'files/eeprom-file.c',
  'files/file.c',
  'files/inifile.c',
  'files/line-files.c',
  'files/line.c',
  'files/settings-file.c',
  'main.c',
  'options.c',
  'output/conditions.c',
  'output/frames.c',
  'output/pcap.c',
  'output/prompt.c',
  'output/report.c',
  'output/tree.c',
  'sources/bus.c',
  'sources/changes.c',
  'sources/driver-watch.c',
  'sources/driver.c',
  'sources/iio-sample.c',
  'sources/iio-source.c',
  'sources/lambda.c',
  'sources/libiio.c',
  'sources/lines.c',
  'sources/poller.c',
  'sources/sample.c',
  'sources/source.c',
  'sources/target.c',
  'sources/tty.c',
)
gasctl_deps = []

subdir('commands/description')
subdir('commands/diagnose')
subdir('commands/plant')
subdir('commands/records')

gasctl = executable('gasctl', gasctl_sources,
  c_args: '-Wno-missing-field-initializers',
  dependencies: [
    gaslink_dep,
    gasctl_deps,
    dependency('json-c', version: '>= 0.13'),
    # It is loaded at run time.
    dependency('libiio', version: ['>= 0.24', '< 1']).partial_dependency(compile_args: true),
    dependency('ncursesw'),
    dependency('threads'),
    meson.get_compiler('c').find_library('dl', required: false),
    meson.get_compiler('c').find_library('m', required: false),
  ],
  install_rpath: install_rpath,
  install: true)

install_data('gasctl.bash', rename: 'gasctl',
  install_dir: get_option('datadir') / 'bash-completion' / 'completions')
