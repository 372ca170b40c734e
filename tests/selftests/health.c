// SPDX-License-Identifier: GPL-2.0-only
/* The NE 107 summary in sysfs follows an instrument's conditions, and not its gas alarms. */

#include "selftest.h"

FIXTURE(health) {
	struct rig rig;
	struct iio iio;
};

/**
 * FIXTURE_VARIANT(health) - an instrument
 * @model: for new_device
 * @address: the default
 * @steps: gassim's keys, each added to those before, and the health that follows
 */
FIXTURE_VARIANT(health) {
	const char *model;
	unsigned int address;
	const char *steps[7][2];
};

FIXTURE_VARIANT_ADD(health, xgardiq) {
	"xgardiq", 0, {
		{ "gas=45", "good" },
		{ "bump_due=1", "maintenance-required" },
		{ "sensor_temp=80", "out-of-specification" },
		{ "relay_test=1", "function-check" },
		{ "fault=1", "failure" },
		{ "fault=0 relay_test=0 sensor_temp=20 bump_due=0", "good" },
	},
};

FIXTURE_VARIANT_ADD(health, crestline) {
	"7911", 0, {
		{ "co2=12", "good" },
		{ "operating1=0x04", "maintenance-required" },
		{ "operating0=0x40", "out-of-specification" },
		{ "operating0=0 operating1=0", "good" },
	},
};

FIXTURE_VARIANT_ADD(health, xgard_bright) {
	"xgard-bright", 1, {
		{ "gas=0", "good" },
		{ "loop_current=1", "failure" },
		{ "loop_current=4", "good" },
	},
};

FIXTURE_SETUP(health)
{
	ASSERT_OK(rig_start(&self->rig, variant->model));
	ASSERT_OK(iio_add(&self->iio, &self->rig, variant->model, variant->address));
}

FIXTURE_TEARDOWN(health)
{
	rig_stop(&self->rig);
}

CASE(health, follows_the_conditions)
{
	for (unsigned int i = 0; variant->steps[i][0]; i++) {
		ASSERT_OK(rig_sim(&self->rig, "set %s %s", variant->model, variant->steps[i][0]));
		ASSERT_SOON(!strcmp(attr_text(self->iio.dir, "health"), variant->steps[i][1]))
			TH_LOG("after %s: %s", variant->steps[i][0],
			       describe(&self->iio, "status"));
	}
}
