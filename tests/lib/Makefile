# SPDX-License-Identifier: BSD-2-Clause
# The player, twice: with the library's sources and the simulator's engine under ASan and
# UBSan, and against the library as it is shipped.

OUT ?= build/lib
.DEFAULT_GOAL := $(OUT)/play-virtual
include tests/unit/core.mk

FLAGS += -Iinclude/uapi -Iuserspace/lib -Wno-missing-field-initializers \
	-DGASLINK_BUILD_VERSION='"test"'
PLAYER := $(addprefix tests/lib/,play.c calls.c jobs.c trials.c watch.c)
WRAPPED := read write ppoll ioctl clock_gettime clock_nanosleep time sleep
SHIPPED = $(CC) -O1 -g -Wall -Werror -D_GNU_SOURCE -Iuserspace/lib -o $@ $(filter %.c,$^) \
	-Lbuild/meson/lib -Wl,-rpath,$(CURDIR)/build/meson/lib -lgaslink -lm

# gassim has a line/line.h too.
$(OUT)/userspace/lib/%.o: FLAGS += -iquote userspace/lib

$(OUT)/play-virtual: $(CORE_OBJECTS) $(call objects,$(PLAYER) tests/lib/virtual.c \
		tests/lib/wire.c tests/unit/seal.c $(wildcard userspace/lib/*/*.c \
		userspace/gassim/*/*.c))
	$(CC) $(FLAGS) $(WRAPPED:%=-Wl,--wrap=%) -o $@ $^ -lm

$(OUT)/play: $(PLAYER) tests/lib/real.c tests/lib/play.h
	@mkdir -p $(@D)
	$(SHIPPED)

$(OUT)/tables: tests/lib/tables.c
	@mkdir -p $(@D)
	$(SHIPPED)
