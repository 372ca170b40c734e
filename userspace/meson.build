# SPDX-License-Identifier: BSD-2-Clause

project('gaslink', 'c',
  version: '0.1.0',
  license: 'BSD-2-Clause',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'])

add_project_arguments('-D_GNU_SOURCE', language: 'c')

fs = import('fs')

foreach dir : ['lib', 'gasctl', 'gassim', 'system', 'examples']
  if fs.exists(dir / 'meson.build')
    subdir(dir)
  endif
endforeach
