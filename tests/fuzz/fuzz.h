/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef FUZZ_H
#define FUZZ_H

#include <assert.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* What is left of the fuzzer's bytes. After the last, zeros follow. */
struct input {
	const uint8_t *data;
	size_t size;
};

static inline uint8_t take(struct input *in)
{
	if (!in->size)
		return 0;

	in->size--;
	return *in->data++;
}

static inline void take_bytes(struct input *in, uint8_t *bytes, size_t count)
{
	while (count--)
		*bytes++ = take(in);
}

/* A byte from the line. One that follows this mark has a parity error. */
#define BAD_MARK	0x7e

static inline uint8_t take_char(struct input *in, bool *bad)
{
	uint8_t byte = take(in);

	*bad = false;
	if (byte != BAD_MARK)
		return byte;

	byte = take(in);
	*bad = byte != BAD_MARK;
	return byte;
}

#endif
