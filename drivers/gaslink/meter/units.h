/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* Units of measure. All models identify them by HART's unit codes. */
#ifndef GASLINK_METER_UNITS_H
#define GASLINK_METER_UNITS_H

#include <linux/gaslink/sample.h>

#define GL_UNIT_CELSIUS		32
#define GL_UNIT_MILLIVOLT	36
#define GL_UNIT_MILLIAMP	39
#define GL_UNIT_PERCENT		57
#define GL_UNIT_VOLT		58
#define GL_UNIT_PPM		139
#define GL_UNIT_VOLUME		149
#define GL_UNIT_LEL		161
#define GL_UNIT_PPB		169
#define GL_UNIT_NOT_USED	250
#define GL_UNIT_UNKNOWN		252

enum gaslink_core_kind gaslink_core_unit_kind(u8 unit);
int gaslink_core_unit_size(u8 unit);
void gaslink_core_unit_name(u8 unit, char *name);
bool gaslink_core_is_gas_unit(u8 unit);
u8 gaslink_core_gas_unit(const char *name, enum gaslink_core_substance substance);
s64 gaslink_core_counts(u8 unit, s32 value);
int gaslink_core_convert(const struct gaslink_chan *chan, u8 unit, u32 bits, s32 *counts);

#endif /* GASLINK_METER_UNITS_H */
