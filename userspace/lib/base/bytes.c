// SPDX-License-Identifier: BSD-2-Clause
/* Numbers and codes as instruments send them. */

#include "base.h"

const char *gl_name_of(const struct gaslink_code *names, int code)
{
	while (names && names->name && names->code != code)
		names++;

	return names ? names->name : NULL;
}

u32 gl_get_be(const u8 *bytes, size_t size)
{
	u32 value = 0;

	while (size--)
		value = value << 8 | *bytes++;

	return value;
}

void gl_put_be(u8 *bytes, size_t size, u32 value)
{
	for (; size; value >>= 8)
		bytes[--size] = value & 0xff;
}

float gl_get_float(const u8 *bytes)
{
	u32 bits = gl_get_be(bytes, sizeof(bits));
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

void gl_put_float(u8 *bytes, float value)
{
	u32 bits;

	memcpy(&bits, &value, sizeof(bits));
	gl_put_be(bytes, sizeof(bits), bits);
}
