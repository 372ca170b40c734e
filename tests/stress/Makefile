# SPDX-License-Identifier: BSD-2-Clause

OUT := build/stress
RIG := $(wildcard tests/selftests/rig/*.[ch])
FLAGS := -O2 -g -Wall -Werror -D_GNU_SOURCE -pthread -Itests -Iinclude/uapi

all: $(OUT)/lifetime $(OUT)/allocations $(OUT)/leftovers

$(OUT)/lifetime: tests/stress/upsets.c tests/stress/users.c

$(OUT)/%: tests/stress/%.c tests/stress/line.c tests/stress/tap.c tests/stress/stress.h $(RIG)
	mkdir -p $(OUT)
	$(CC) $(FLAGS) -o $@ $(filter %.c,$^) -lm
