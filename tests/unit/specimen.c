// SPDX-License-Identifier: BSD-2-Clause

#include "specimen.h"

const struct specimen specimens[SPECIMENS] = {
	{ "xgardiq", "gas", "gas", PPM, 12.5, { 25, 45 }, "supply", 0 },
	{ "ts4000h", "gas", "gas", PPM, 12, { 35, 65 }, "supply", 0 },
	{ "hart", "pv", "pv", 1000, 21.5, {}, "loop_current", EBUSY },
	{ "7911", "hexane", "hexane", PPM, 123, {}, "cell_temp", EBUSY },
	{ "xgard-bright", "gas", "gas_lel", 1, 12.5, { 25, 45 }, "supply", EBUSY },
	{ "ir700", "gas", "gas", PPM, 412, { 1600, 3100 }, "loop_current", EBUSY },
};

struct plant *specimen_plant(const struct specimen *s)
{
	struct plant *p;
	char keys[64];

	snprintf(keys, sizeof(keys), "%s=%g", s->gas, s->low);
	p = plant_with(s->model, keys);
	guard(p, s->low * s->unit);
	specimen_is_well(p, s);

	return p;
}

void specimen_is_well(struct plant *p, const struct specimen *s)
{
	READS(p, s->label, s->low * s->unit);
	STATE(p, "ok");
}
