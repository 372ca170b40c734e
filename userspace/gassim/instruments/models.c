// SPDX-License-Identifier: BSD-2-Clause

#include "models.h"

const struct model *const sim_models[] = {
	&sim_xgardiq,
	&sim_ts4000h,
	&sim_hart,
	&sim_7911,
	&sim_xgard_bright,
	&sim_ir700,
	&sim_modbus_generic,
	NULL
};
