# SPDX-License-Identifier: BSD-2-Clause

# NAME.ini describes the model NAME.
descriptions = ['s4000c', 's4000t', 'senseair-s8', 'senseair-sunrise', 'smc-5100-it',
                'vaisala-gmp25x']

foreach name : descriptions
  install_data(name + '.ini', install_dir: get_option('datadir') / 'gaslink' / 'descriptions')
endforeach

# A table is the same for every CPU, so a cross build makes it with a tool for the build machine.
if not meson.is_cross_build()
  compile = [gasctl, 'description', 'install', '@INPUT@', '--output', '-']
else
  if not add_languages('c', native: true, required: false)
    warning('the shipped descriptions need a C compiler on the build machine; ' +
            'without one, run "gasctl description install" on the target')
    subdir_done()
  endif

  flags = library_args + ['-D_GNU_SOURCE']
  threads = dependency('threads', native: true)
  library = static_library('native', library_sources, native: true, c_args: flags,
    include_directories: [include_directories('../lib'), core_includes], dependencies: threads)
  tool = executable('build-tool', 'build-tool.c', compiler_sources,
    '../gasctl/base/message.c', '../gasctl/base/progress.c', '../gasctl/base/text.c',
    '../gasctl/files/file.c', '../gasctl/files/inifile.c',
    native: true, c_args: flags, link_with: library,
    include_directories: [include_directories('../gasctl', '../lib'), core_includes],
    dependencies: [threads,
                   meson.get_compiler('c', native: true).find_library('m', required: false)])
  compile = [tool, '@INPUT@', '-']
endif

foreach name : descriptions
  custom_target(name + '.bin', input: name + '.ini', output: name + '.bin', command: compile,
    capture: true, install: true, install_dir: firmwaredir / 'gaslink')
endforeach
