# SPDX-License-Identifier: BSD-2-Clause

library_SOURCES := $(wildcard userspace/lib/*/*.c)
$(call objects,$(library_SOURCES)): EXTRA_FLAGS += -DGASLINK_BUILD_VERSION='"fuzz"' \
	-Wno-missing-field-initializers
# gassim has a line/line.h too.
$(call objects,$(library_SOURCES) tests/fuzz/library.c): EXTRA_FLAGS += -iquote userspace/lib
