// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* IEEE 754 single precision to fixed point, without the FPU. */

#include "fixed.h"

#define FLOAT_SIGN		BIT(31)
#define FLOAT_FRACTION_BITS	23
#define FLOAT_EXPONENT_MAX	0xff
#define FLOAT_BIAS		127

/* S32_MIN stands for "not measured", so no value may become it. */
s32 gaslink_fixed_clamp(s64 value)
{
	return max_t(s64, -S32_MAX, min_t(s64, value, S32_MAX));
}

/* Rounds value * 2^shift; anything past S32_MAX comes out as U64_MAX. */
static u64 fixed_round(u64 value, int shift)
{
	if (shift >= 0)
		return shift > 30 || value > S32_MAX ? U64_MAX : value << shift;
	if (shift < -64)
		return 0;

	value >>= -shift - 1;
	return (value >> 1) + (value & 1);
}

/**
 * gaslink_fixed_from_float() - compute float * factor * 10^exponent
 * @bits: the float
 * @factor: a multiplier, for a change of unit
 * @exponent: power of ten
 * @result: the product, to the nearest integer, halves away from zero
 *
 * With a @factor of 1 and an @exponent of 0 to 12 the result is exact. Else
 * 57 bits or more are kept until the final rounding.
 *
 * Return: 0; -EDOM for a NaN or an infinity; -ERANGE if @result was clamped.
 */
int gaslink_fixed_from_float(u32 bits, u32 factor, int exponent, s32 *result)
{
	int biased = (bits >> FLOAT_FRACTION_BITS) & FLOAT_EXPONENT_MAX;
	u64 value = bits & GENMASK(FLOAT_FRACTION_BITS - 1, 0);
	int shift = (biased ?: 1) - FLOAT_BIAS - FLOAT_FRACTION_BITS;
	s32 size;

	if (biased == FLOAT_EXPONENT_MAX)
		return -EDOM;
	if (biased)
		value |= BIT(FLOAT_FRACTION_BITS);

	value *= factor;
	if (!value) {
		*result = 0;
		return 0;
	}

	/* Multiplying by ten is multiplying by five and shifting by one. */
	shift += exponent;
	for (; exponent > 0; exponent--) {
		if (value >> 61) {
			value >>= 3;
			shift += 3;
		}
		value *= 5;
	}
	for (; exponent < 0; exponent++) {
		int spare = __builtin_clzll(value);

		value = div_u64(value << spare, 5);
		shift -= spare;
	}

	value = fixed_round(value, shift);
	size = min_t(u64, value, S32_MAX);
	*result = bits & FLOAT_SIGN ? -size : size;

	return value > S32_MAX ? -ERANGE : 0;
}
