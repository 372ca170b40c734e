# SPDX-License-Identifier: BSD-2-Clause

gasctl_sources += files(
  'certificate.c',
  'check.c',
  'csv.c',
  'date.c',
  'disk.c',
  'due.c',
  'html.c',
  'page.c',
  'plot.c',
  'reader.c',
  'record.c',
  'recorder.c',
  'store.c',
  'undo.c',
  'verdict.c',
)
