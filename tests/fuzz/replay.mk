# SPDX-License-Identifier: BSD-2-Clause

replay_SOURCES := $(addprefix userspace/gassim/,replay/recording.c replay/frames.c \
	protocols/crestline.c protocols/fields.c protocols/hart-frame.c protocols/modbus.c)
