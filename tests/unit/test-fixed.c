// SPDX-License-Identifier: BSD-2-Clause
/* The integer-only float decoder, against the FPU. */

#include <math.h>

#include "check.h"
#include "proto/fixed.h"
#include "random.h"

static float to_float(u32 bits)
{
	float value;

	memcpy(&value, &bits, sizeof(value));
	return value;
}

/* Up to 10^12 a float times the scale has 52 bits, so a double holds it exactly. */
static void agree(u32 bits, int exponent, double scale)
{
	double exact = round(to_float(bits) * scale);
	s32 got = 0;
	int status = gaslink_fixed_from_float(bits, 1, exponent, &got);
	bool right;

	if (!isfinite(exact))
		right = status == -EDOM;
	else if (fabs(exact) > S32_MAX)
		right = status == -ERANGE && got == copysign(S32_MAX, exact);
	else
		right = !status && got == exact;

	if (!right)
		FAIL("%08X times 10^%d gives %d, status %d; the FPU has %.0f", bits, exponent, got,
		     status, exact);
}

/* GASLINK_ALL_FLOATS=1 takes every pattern, at the scales that turn ppm and %vol into ppb. */
TEST(float_agrees_with_the_fpu)
{
	bool all = getenv("GASLINK_ALL_FLOATS");
	double scale = 1;
	int exponent;
	u64 bits;

	for (exponent = 0; exponent <= 12; exponent++, scale *= 10) {
		u32 stride = all && (exponent == 3 || exponent == 7) ? 1 : 65521;

		for (bits = 0; bits <= UINT32_MAX; bits += stride)
			agree(bits, exponent, scale);

		/* Either side of each power of two: zero, denormals, infinity, NaN. */
		for (bits = 0; bits <= UINT32_MAX; bits += 1 << 22) {
			agree(bits - 1, exponent, scale);
			agree(bits, exponent, scale);
			agree(bits + 1, exponent, scale);
		}
	}
}

TEST(float_with_a_factor_is_within_half_a_count)
{
	u64 seed = 1;
	int i, in_range = 0;

	for (i = 0; i < 200000; i++) {
		u32 bits = random_u32(&seed);
		u32 factor = random_u32(&seed) >> random_below(&seed, 32);
		int exponent = (int)random_below(&seed, 41) - 20;
		double exact = to_float(bits) * pow(10, exponent) * factor;
		s32 got = 0;
		int status = gaslink_fixed_from_float(bits, factor, exponent, &got);

		if (!isfinite(exact))
			EQUAL(status, -EDOM);
		else if (fabs(exact) > S32_MAX + 1.0)
			EQUAL(status, -ERANGE);
		else if (fabs(got - exact) > 0.500001)
			FAIL("%08X * %u * 10^%d is not %d", bits, factor, exponent, got);
		else
			in_range += !!got;
	}
	CHECK(in_range > 1000);
}

TEST(float_halves_round_away_from_zero)
{
	s32 got;

	EQUAL(gaslink_fixed_from_float(0x41c80000, 1, -1, &got), 0);	/* 25 */
	EQUAL(got, 3);
	EQUAL(gaslink_fixed_from_float(0xc1c80000, 1, -1, &got), 0);
	EQUAL(got, -3);
}

TEST(float_hart_nan_is_no_value)
{
	s32 got = 7;

	EQUAL(gaslink_fixed_from_float(0x7fa00000, 1, 0, &got), -EDOM);
	EQUAL(got, 7);
}

TEST(no_value_becomes_the_mark_of_a_missing_one)
{
	EQUAL(gaslink_fixed_clamp(S32_MIN), -S32_MAX);
	EQUAL(gaslink_fixed_clamp(INT64_MAX), S32_MAX);
	EQUAL(gaslink_fixed_clamp(-5), -5);
}
