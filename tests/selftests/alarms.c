// SPDX-License-Identifier: GPL-2.0-only
/* Alarm levels and directions, and conditions that must not withhold the gas. */

#include "selftest.h"

#define PPM	0.0001
#define PPB	(PPM / 1000)

FIXTURE(alarm) {
	struct rig rig;
	struct iio iio;
};

/**
 * FIXTURE_VARIANT(alarm) - an instrument with two alarms
 * @model: for new_device
 * @address: the default
 * @keys: for gassim
 * @label: of its gas channel
 * @sets: the direction in which an alarm sets
 * @clears: the other
 * @levels: in IIO's unit
 * @gas: for gassim: short of both levels, past the first, and past both
 * @factor: from gassim's unit to IIO's
 */
FIXTURE_VARIANT(alarm) {
	const char *model;
	unsigned int address;
	const char *keys;
	const char *label;
	const char *sets;
	const char *clears;
	double levels[2];
	double gas[3];
	double factor;
};

FIXTURE_VARIANT_ADD(alarm, xgardiq) {
	"xgardiq", 0, "alarm1_level=12.5 alarm2_level=33", "gas", "rising", "falling",
	{ 12.5 * PPM, 33 * PPM }, { 12, 13, 34 }, PPM,
};

FIXTURE_VARIANT_ADD(alarm, xgardiq_oxygen) {
	"xgardiq", 0,
	"sensor=oxygen gas_name=O2 unit=%vol range=25 alarm1_level=19.5 alarm1_falling=1 alarm2_level=17 alarm2_falling=1",
	"gas", "falling", "rising", { 19.5, 17 }, { 20.75, 19, 16 }, 1,
};

/* Its levels, and the IR700's, are percentages of the range. */
FIXTURE_VARIANT_ADD(alarm, ts4000h) {
	"ts4000h", 0, "alarm1_level=15 alarm2_level=45", "gas", "rising", "falling",
	{ 15 * PPM, 45 * PPM }, { 14, 16, 46 }, PPM,
};

FIXTURE_VARIANT_ADD(alarm, ts4000h_oxygen) {
	"ts4000h", 0, "sensor=1 alarm1_level=78 alarm2_level=68", "gas", "falling", "rising",
	{ 19.5, 17 }, { 20.75, 19, 16 }, 1,
};

FIXTURE_VARIANT_ADD(alarm, xgard_bright) {
	"xgard-bright", 1, "alarm1_level=12.5 alarm2_level=33", "gas_lel", "rising", "falling",
	{ 12.5, 33 }, { 11, 13, 34 }, 1,
};

FIXTURE_VARIANT_ADD(alarm, xgard_bright_oxygen) {
	"xgard-bright", 1, "gas_name=O2 unit=%vol range=25 alarm1_level=19.5 alarm2_level=17",
	"gas", "falling", "rising", { 19.5, 17 }, { 20.75, 19, 16 }, 1,
};

FIXTURE_VARIANT_ADD(alarm, ir700) {
	"ir700", 1, "alarm1_level=20 alarm2_level=50", "gas", "rising", "falling",
	{ 1000 * PPM, 2500 * PPM }, { 900, 1050, 2550 }, PPM,
};

FIXTURE_SETUP(alarm)
{
	ASSERT_OK(rig_start(&self->rig, text("%s %s gas=%g", variant->model, variant->keys,
					     variant->gas[0])));
	ASSERT_OK(iio_add(&self->iio, &self->rig, variant->model, variant->address));
	ASSERT_OK(iio_open(&self->iio));
}

FIXTURE_TEARDOWN(alarm)
{
	rig_stop(&self->rig);
}

static const char *event_attr(const struct iio *iio, const char *alarm, const char *direction,
			      const char *suffix)
{
	return text("events/%s_thresh_%s_%s", iio_stem(iio, alarm), direction, suffix);
}

static double level_of(const struct iio *iio, const char *alarm, const char *direction)
{
	return attr_number(iio->dir, event_attr(iio, alarm, direction, "value")) *
	       attr_number(iio->dir, iio_name(iio, alarm, "scale"));
}

static void apply(HARNESS, FIXTURE_DATA(alarm) * self, const FIXTURE_VARIANT(alarm) * variant,
		  unsigned int alarms)
{
	static const int status[] = { 0, STATUS_ALARM1, STATUS_ALARM1 | STATUS_ALARM2 };

	ASSERT_OK(rig_sim(&self->rig, "set %s gas=%g", variant->model, variant->gas[alarms]));
	await_value(_metadata, &self->iio, "status", status[alarms]);
	await_value(_metadata, &self->iio, variant->label, variant->gas[alarms] * variant->factor);
}

CASE(alarm, levels_and_events)
{
	static const char *const alarms[] = { "alarm1", "alarm2" };
	struct iio *iio = &self->iio;

	apply(_metadata, self, variant, 0);
	for (unsigned int i = 0; i < ARRAY_SIZE(alarms); i++) {
		double level = variant->levels[i];

		ASSERT_SOON(fabs(level_of(iio, alarms[i], variant->sets) - level) < PPB / 2)
			TH_LOG("%s is at %g", alarms[i], level_of(iio, alarms[i], variant->sets));
		EXPECT_STREQ(variant->sets,
			     attr_text(iio->dir, iio_name(iio, alarms[i], "alarm_direction")));
		/* The level is the instrument's, and the kernel only measures. */
		EXPECT_NE(0, attr_write(iio->dir,
					event_attr(iio, alarms[i], variant->sets, "value"), "1"));
	}
	EXPECT_STREQ("none", iio_next_event(iio));

	apply(_metadata, self, variant, 1);
	EXPECT_STREQ(text("alarm1 %s", variant->sets), iio_next_event(iio));
	apply(_metadata, self, variant, 2);
	EXPECT_STREQ(text("alarm2 %s", variant->sets), iio_next_event(iio));

	ASSERT_OK(attr_write(iio->dir, event_attr(iio, "alarm1", variant->clears, "en"), "0"));
	apply(_metadata, self, variant, 0);
	EXPECT_STREQ(text("alarm2 %s", variant->clears), iio_next_event(iio));
	EXPECT_STREQ("none", iio_next_event(iio));
}

FIXTURE(complaint) {
	struct rig rig;
	struct iio iio;
};

/* With @keys set, the @condition shows and the gas is @gas ppm, or fails with @error. */
FIXTURE_VARIANT(complaint) {
	const char *model;
	unsigned int address;
	const char *keys;
	const char *condition;
	const char *state;
	double gas;
	int error;
};

/* These two raise HART's "device malfunction". */
FIXTURE_VARIANT_ADD(complaint, ts4000h_in_alarm) {
	"ts4000h", 0, "gas=75", "malfunction", "ok", 75,
};

FIXTURE_VARIANT_ADD(complaint, xgardiq_calibration_due) {
	"xgardiq", 0, "calibration_due=1 gas=7", "calibration_due", "ok", 7,
};

FIXTURE_VARIANT_ADD(complaint, ir700_partial_beam_block) {
	"ir700", 1, "beam_block=80 gas=700", "partial_beam_block", "ok", 700,
};

FIXTURE_VARIANT_ADD(complaint, xgardiq_nan) {
	"xgardiq", 0, "gas=nan", "no_value", "fault", .error = EIO,
};

FIXTURE_VARIANT_ADD(complaint, ts4000h_calibrating) {
	"ts4000h", 0, "mode=128", "calibrating", "maintenance", .error = EBUSY,
};

FIXTURE_SETUP(complaint)
{
	ASSERT_OK(rig_start(&self->rig, text("%s gas=5", variant->model)));
	ASSERT_OK(iio_add(&self->iio, &self->rig, variant->model, variant->address));
}

FIXTURE_TEARDOWN(complaint)
{
	rig_stop(&self->rig);
}

CASE(complaint, is_judged)
{
	struct iio *iio = &self->iio;

	await_value(_metadata, iio, "gas", 5 * PPM);
	ASSERT_FALSE(iio_has_condition(iio, variant->condition));

	ASSERT_OK(rig_sim(&self->rig, "set %s %s", variant->model, variant->keys));
	ASSERT_SOON(iio_has_condition(iio, variant->condition) &&
		    iio_in_state(iio, variant->state) &&
		    (variant->error ? iio_error(iio, "gas") == variant->error :
				      iio_reads(iio, "gas", variant->gas * PPM)))
		TH_LOG("%s", describe(iio, "gas"));
}
