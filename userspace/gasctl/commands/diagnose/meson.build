# SPDX-License-Identifier: BSD-2-Clause

gasctl_sources += files(
  'checks.c',
  'contact.c',
  'diagnose.c',
  'fields.c',
  'find.c',
  'models/crestline.c',
  'models/hart.c',
  'models/ir700.c',
  'models/shared.c',
  'models/ts4000h.c',
  'models/xgard-bright.c',
  'models/xgardiq.c',
  'print.c',
  'recording.c',
  'summary.c',
  'survey.c',
  'transcript.c',
)
