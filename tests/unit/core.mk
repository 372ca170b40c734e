# SPDX-License-Identifier: BSD-2-Clause
# Builds the portable core and its tests for the host, from the top of the tree.
# The caller sets OUT, and may set CC, FLAGS and CORE.

CORE ?= drivers/gaslink
SANITIZE := -fsanitize=address,undefined -fno-sanitize-recover=all
FLAGS ?= -O1 -g $(SANITIZE)
COMPILE = $(CC) -std=gnu11 -D_GNU_SOURCE -Wall -Wextra -Wno-unused-parameter \
	-Wno-missing-field-initializers -Werror -MMD -MP \
	-Iinclude -I$(CORE) -Itests -Iuserspace/gassim $(FLAGS)

objects = $(patsubst %.c,$(OUT)/%.o,$(1))

CORE_OBJECTS := $(call objects,$(wildcard $(addprefix $(CORE)/,proto/*.c meter/*.c models/*.c)))
SIM_OBJECTS := $(call objects,$(wildcard userspace/gassim/*/*.c))

$(OUT)/%.o: %.c
	@mkdir -p $(@D)
	$(COMPILE) -c -o $@ $<

-include $(shell find $(OUT) -name '*.d' 2>/dev/null)
