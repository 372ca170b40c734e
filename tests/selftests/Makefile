# SPDX-License-Identifier: BSD-2-Clause
# The kselftests. Documentation/selftests.rst tells how to build them for a board.

TOP := $(abspath ../..)
O ?= $(TOP)/build/selftests
# A 6.12 source tree, for the harness and the kernel's own ABI files.
ifndef KSRC
KSRC := $(shell $(TOP)/tests/vm/fetch source)
endif
KSELFTEST := $(KSRC)/tools/testing/selftests
INSTALL_PATH ?= $(O)/install

CC := $(CROSS_COMPILE)gcc
CFLAGS ?= -g
override CFLAGS += -std=gnu11 -Wall -Werror -D_GNU_SOURCE -I$(TOP)/include/uapi -isystem $(KSELFTEST)

# The longest come first, as they are started in this order.
TESTS := polling line states alarms queries watches channels holds samples requests monitor \
	 removal health abi gpio bus flood tools
RIG := $(patsubst %.c,$(O)/%.o,$(wildcard rig/*.c))
HEADERS := $(wildcard *.h rig/*.h) $(TOP)/include/uapi/linux/gaslink.h
FILES := $(TESTS:%=$(O)/%)
ABI := $(wildcard $(TOP)/Documentation/ABI/testing/*) $(KSRC)/Documentation/ABI/testing/sysfs-bus-iio
MACHINE := $(shell $(CC) -dumpmachine)
ifneq ($(filter x86_64-%,$(MACHINE)),)
FILES += $(O)/caller32
endif

.PHONY: all install
.SECONDARY:

all: $(FILES)

$(O)/rig/%.o: rig/%.c $(HEADERS)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) -O2 -c -o $@ $<

$(O)/%: %.c $(RIG) $(HEADERS)
	$(CC) $(CFLAGS) $(LDFLAGS) -pthread -o $@ $< $(RIG) -lm

# The kernel's headers for x86 serve both word sizes.
$(O)/caller32: caller32.c $(HEADERS)
	$(CC) $(CFLAGS) -m32 -static -nostdlib -fno-pie -fno-stack-protector \
		-idirafter /usr/include/$(MACHINE) -o $@ $<

# As the kernel's own "make install" lays it out, with its runner.
install: all
	install -Dt $(INSTALL_PATH) $(KSELFTEST)/run_kselftest.sh
	install -Dt $(INSTALL_PATH)/kselftest $(KSELFTEST)/kselftest/runner.sh \
		$(KSELFTEST)/kselftest/prefix.pl
	install -Dt $(INSTALL_PATH)/gaslink $(FILES) side-by-side
	install -m 644 -t $(INSTALL_PATH)/gaslink settings $(ABI)
	printf '%s\n' $(TESTS) >$(INSTALL_PATH)/gaslink/programs
	printf 'gaslink:%s\n' $(TESTS) >$(INSTALL_PATH)/kselftest-list.txt
