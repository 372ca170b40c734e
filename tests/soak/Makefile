# SPDX-License-Identifier: BSD-2-Clause

OUT ?= build/soak
FLAGS ?= -O2 -g
.DEFAULT_GOAL := $(OUT)/soak
include tests/unit/core.mk

SHARED := $(patsubst %,tests/unit/%.c,check line plant queue seal specimen)

$(OUT)/soak: $(CORE_OBJECTS) $(SIM_OBJECTS) $(call objects,$(wildcard tests/soak/*.c) $(SHARED))
	$(CC) $(FLAGS) -o $@ $^ -lm
