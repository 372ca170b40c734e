# SPDX-License-Identifier: BSD-2-Clause

description_SOURCES = $(ini_SOURCES) \
	$(filter-out %/description.c,$(wildcard userspace/gasctl/commands/description/*.c))
$(OUT)/bin/description: LINK_FLAGS := -Wl,--wrap=gaslink_add_description
