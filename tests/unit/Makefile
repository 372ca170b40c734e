# SPDX-License-Identifier: BSD-2-Clause

OUT ?= build/unit
.DEFAULT_GOAL := $(OUT)/unit
include tests/unit/core.mk

$(OUT)/unit: $(CORE_OBJECTS) $(SIM_OBJECTS) $(call objects,$(wildcard tests/unit/*.c))
	$(CC) $(FLAGS) -o $@ $^ -lm -lmodbus
