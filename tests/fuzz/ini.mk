# SPDX-License-Identifier: BSD-2-Clause

ini_SOURCES = $(library_SOURCES) $(wildcard userspace/gasctl/base/*.c userspace/gasctl/files/*.c) \
	userspace/gasctl/options.c
# The library has a base/ too.
$(OUT)/userspace/gasctl/%.o: EXTRA_FLAGS += -iquote userspace/gasctl -Wno-missing-field-initializers
