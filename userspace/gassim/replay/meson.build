# SPDX-License-Identifier: BSD-2-Clause

gassim_engine += files('frames.c', 'recording.c', 'replay.c')
