/* SPDX-License-Identifier: BSD-2-Clause */
/* Seeded random numbers, the same with every C library (SplitMix64). */
#ifndef UNIT_RANDOM_H
#define UNIT_RANDOM_H

#include <linux/gaslink/portable.h>

static inline u32 random_u32(u64 *seed)
{
	u64 z = *seed += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;

	return (z ^ z >> 31) >> 32;
}

static inline u32 random_below(u64 *seed, u32 limit)
{
	return (u64)random_u32(seed) * limit >> 32;
}

#endif
