/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* A judged sample in the form that /dev/gaslinkN returns. */
#ifndef GASLINK_METER_EXPORT_H
#define GASLINK_METER_EXPORT_H

#include "meter.h"

struct gaslink_ioc_sample;

void gaslink_core_export(struct gaslink_ioc_sample *out, const struct gaslink_model *model,
			 const struct gaslink_layout *layout, const struct gaslink_sample *sample,
			 u64 now);

#endif /* GASLINK_METER_EXPORT_H */
