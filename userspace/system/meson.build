# SPDX-License-Identifier: BSD-2-Clause

configure_file(input: '60-gaslink.rules.in', output: '@BASENAME@',
  configuration: {'group': get_option('group')},
  install_dir: get_option('udevrulesdir'))

foreach unit : ['gaslink.service.in', 'gaslink-serve.service.in']
  configure_file(input: unit, output: '@BASENAME@',
    configuration: {
      'bindir': get_option('prefix') / get_option('bindir'),
      'group': get_option('group'),
    },
    install_dir: get_option('systemdunitdir'))
endforeach
