# SPDX-License-Identifier: BSD-2-Clause

project('gaslink', 'c',
  version: '0.1.0',
  license: 'BSD-2-Clause',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

add_project_arguments('-D_GNU_SOURCE', language: 'c')

# For installed programs: the loader searches /usr by itself, but not every prefix.
install_rpath = get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir')

firmwaredir = get_option('prefix') / get_option('firmwaredir')

subdir('lib')
subdir('gasctl')
subdir('descriptions')
subdir('gassim')
subdir('system')

rst2man = find_program('rst2man', 'rst2man.py', required: false)
if rst2man.found()
  foreach program : ['gasctl', 'gassim']
    roff = custom_target(program + '.roff',
      input: program / program + '.1.rst',
      output: program + '.roff',
      depend_files: '../Documentation' / program + '.rst',
      command: [rst2man, '--halt=warning', '--syntax-highlight=none', '@INPUT@', '@OUTPUT@'])
    custom_target(program + '.1',
      input: ['man-tables.sed', roff],
      output: program + '.1',
      command: [find_program('sed'), '-f', '@INPUT0@', '@INPUT1@'],
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man1')
  endforeach
else
  warning('there will be no manual pages without rst2man, from docutils')
endif
