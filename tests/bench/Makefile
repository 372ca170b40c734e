# SPDX-License-Identifier: BSD-2-Clause

O := $(abspath ../../build/bench)
RIG := ../selftests/rig
CFLAGS := -std=gnu11 -O2 -g -Wall -Werror -D_GNU_SOURCE
OBJECTS := $(patsubst %.c,$(O)/%.o,$(wildcard *.c)) \
	$(patsubst $(RIG)/%.c,$(O)/rig-%.o,$(wildcard $(RIG)/*.c))

$(O)/bench: $(OBJECTS)
	$(CC) -pthread -o $@ $^ -lmodbus -lm

$(O)/%.o: %.c bench.h $(RIG)/rig.h
	$(CC) $(CFLAGS) -c -o $@ $<

$(O)/rig-%.o: $(RIG)/%.c $(RIG)/rig.h
	$(CC) $(CFLAGS) -c -o $@ $<
