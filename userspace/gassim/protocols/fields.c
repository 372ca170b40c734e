// SPDX-License-Identifier: BSD-2-Clause
/* Numbers as they stand in frames. */

#include <math.h>
#include <string.h>

#include "instrument.h"

unsigned int sim_get16(const uint8_t *from)
{
	return from[0] << 8 | from[1];
}

uint32_t sim_get32(const uint8_t *from)
{
	return (uint32_t)sim_get16(from) << 16 | sim_get16(from + 2);
}

double sim_get_float(const uint8_t *from)
{
	uint32_t bits = sim_get32(from);
	float value;

	memcpy(&value, &bits, sizeof(value));

	return value;
}

uint8_t *sim_put16(uint8_t *to, unsigned int value)
{
	to[0] = value >> 8;
	to[1] = value;

	return to + 2;
}

uint8_t *sim_put32(uint8_t *to, uint32_t value)
{
	return sim_put16(sim_put16(to, value >> 16), value);
}

uint8_t *sim_put_float(uint8_t *to, double value)
{
	float single = (float)value;
	uint32_t bits;

	memcpy(&bits, &single, sizeof(bits));

	return sim_put32(to, bits);
}

size_t sim_edit_data(const struct reply_edit *edit, uint8_t *data, size_t len, size_t size)
{
	if (!edit)
		return len;

	if (edit->len >= 0) {
		while (len < (size_t)edit->len && len < size)
			data[len++] = 0;
		if (len > (size_t)edit->len)
			len = edit->len;
	}
	for (size_t i = 0; i < edit->count && edit->at + i < len; i++)
		data[edit->at + i] = edit->bytes[i];

	return len;
}

int64_t sim_round(double value, int64_t min, int64_t max)
{
	if (isnan(value) || value <= (double)min)
		return min;
	if (value >= (double)max)
		return max;

	return (int64_t)(value < 0 ? value - 0.5 : value + 0.5);
}
