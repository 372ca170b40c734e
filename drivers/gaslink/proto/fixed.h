/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
#ifndef GASLINK_PROTO_FIXED_H
#define GASLINK_PROTO_FIXED_H

#include <linux/gaslink/portable.h>

int gaslink_fixed_from_float(u32 bits, u32 factor, int exponent, s32 *result);
s32 gaslink_fixed_clamp(s64 value);

#endif /* GASLINK_PROTO_FIXED_H */
