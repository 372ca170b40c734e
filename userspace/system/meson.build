# SPDX-License-Identifier: BSD-2-Clause

configure_file(input: '60-gaslink.rules.in', output: '@BASENAME@',
  configuration: {'group': get_option('group')},
  install_dir: get_option('udevrulesdir'))

configure_file(input: 'gaslink.service.in', output: '@BASENAME@',
  configuration: {'bindir': get_option('prefix') / get_option('bindir')},
  install_dir: get_option('systemdunitdir'))
