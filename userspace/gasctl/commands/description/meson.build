# SPDX-License-Identifier: BSD-2-Clause

compiler_sources = files(
  'channels.c',
  'compile.c',
  'conditions.c',
  'fields.c',
  'units.c',
  'warnings.c',
  'words.c',
)
gasctl_sources += compiler_sources + files('description.c')

# What the compiler shares with the portable core, which the library does not export
gasctl_deps += declare_dependency(
  include_directories: core_includes,
  link_with: static_library('table', table_sources,
    c_args: '-Wno-missing-field-initializers', include_directories: core_includes))
