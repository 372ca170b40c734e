/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/*
 * The few kernel helpers that the portable core uses, and their replacements for a
 * build in user space.
 */
#ifndef _LINUX_GASLINK_PORTABLE_H
#define _LINUX_GASLINK_PORTABLE_H

#ifdef __KERNEL__

#include <linux/bits.h>
#include <linux/build_bug.h>
#include <linux/errno.h>
#include <linux/export.h>
#include <linux/gaslink/compat.h>
#include <linux/kernel.h>
#include <linux/limits.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/time64.h>
#include <linux/types.h>

#else

#include <assert.h>
#include <errno.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

typedef uint8_t u8;
typedef uint16_t u16;
typedef uint32_t u32;
typedef uint64_t u64;
typedef int8_t s8;
typedef int16_t s16;
typedef int32_t s32;
typedef int64_t s64;

#define S32_MIN		INT32_MIN
#define S32_MAX		INT32_MAX
#define U64_MAX		UINT64_MAX
#define NSEC_PER_USEC	1000L
#define NSEC_PER_MSEC	1000000L
#define NSEC_PER_SEC	1000000000L

#define GL_NO_EXPORT(name)	static_assert(sizeof(#name), "")
#define EXPORT_SYMBOL_GPL	GL_NO_EXPORT

#define BIT(n)		(1UL << (n))
#define GENMASK(h, l)	((2UL << (h)) - BIT(l))
#ifndef ARRAY_SIZE
#define ARRAY_SIZE(a)	(sizeof(a) / sizeof(*(a)))
#endif

#define min_t(type, a, b) ({ type _l = (a), _r = (b); _l < _r ? _l : _r; })
#define max_t(type, a, b) ({ type _x = (a), _y = (b); _x > _y ? _x : _y; })

static inline u64 div_u64(u64 dividend, u32 divisor)
{
	return dividend / divisor;
}

static inline u64 div64_u64(u64 dividend, u64 divisor)
{
	return dividend / divisor;
}

static inline u16 get_unaligned_be16(const void *p)
{
	const u8 *b = p;

	return b[0] << 8 | b[1];
}

static inline u32 get_unaligned_be32(const void *p)
{
	const u8 *b = p;

	return (u32)get_unaligned_be16(b) << 16 | get_unaligned_be16(b + 2);
}

static inline void put_unaligned_be16(u16 value, void *p)
{
	u8 *b = p;

	b[0] = value >> 8;
	b[1] = value & 0xff;
}

#endif /* __KERNEL__ */

/* The core counts time in nanoseconds, on whatever clock its caller has. */
#define GL_MS(ms)	((u64)(ms) * NSEC_PER_MSEC)
#define GL_NEVER	U64_MAX

#endif /* _LINUX_GASLINK_PORTABLE_H */
