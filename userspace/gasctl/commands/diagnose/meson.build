# SPDX-License-Identifier: BSD-2-Clause

gasctl_sources += files(
  'diagnose.c',
)
