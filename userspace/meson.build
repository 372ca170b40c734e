# SPDX-License-Identifier: BSD-2-Clause

project('gaslink', 'c',
  version: '0.1.0',
  license: 'BSD-2-Clause',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

add_project_arguments('-D_GNU_SOURCE', language: 'c')

# For installed programs: the loader searches /usr by itself, but not every prefix.
install_rpath = get_option('prefix') == '/usr' ? '' : get_option('prefix') / get_option('libdir')

subdir('lib')
subdir('gasctl')
subdir('gassim')
subdir('system')
