# SPDX-License-Identifier: BSD-2-Clause
# Each NAME.c here is a target, linked with the portable core and the unit
# tests' line. NAME.mk may list more files in NAME_SOURCES.

OUT ?= build/fuzz
CC := clang
FLAGS = -O2 -g $(SANITIZE) -fsanitize=fuzzer-no-link -Iinclude/uapi -Iuserspace/lib \
	-Iuserspace/gasctl $(EXTRA_FLAGS)
include tests/unit/core.mk
include $(wildcard tests/fuzz/*.mk)

COMMON := $(CORE_OBJECTS) $(call objects,tests/unit/line.c tests/unit/seal.c \
	userspace/gassim/line/receiver.c)

.SECONDARY:
.SECONDEXPANSION:
$(OUT)/bin/%: $(OUT)/tests/fuzz/%.o $(COMMON) $$(call objects,$$($$*_SOURCES))
	@mkdir -p $(@D)
	$(CC) $(SANITIZE) -fsanitize=fuzzer $(LINK_FLAGS) -o $@ $^ -lm
