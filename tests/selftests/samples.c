// SPDX-License-Identifier: GPL-2.0-only
/* GASLINK_IOC_SAMPLE gives what sysfs shows, in one piece, for every model and state. */

#include "sample.h"

static const char *const state_names[] = { "ok", "warming-up", "maintenance", "fault", "offline" };

static const char *const health_names[] = {
	"", "good", "maintenance-required", "out-of-specification", "function-check", "failure",
};

FIXTURE(sample) {
	struct rig rig;
	struct iio iio;
	int fd;
};

/**
 * FIXTURE_VARIANT(sample) - an instrument
 * @model: for new_device
 * @address: the default
 * @keys: for gassim
 * @label: of its main channel
 * @value: that @keys give it
 * @unit: of @value
 * @display_unit: the instrument's
 * @alarms: that @keys set
 */
FIXTURE_VARIANT(sample) {
	const char *model;
	unsigned int address;
	const char *keys;
	const char *label;
	double value;
	const char *unit;
	const char *display_unit;
	uint8_t alarms;
};

FIXTURE_VARIANT_ADD(sample, xgardiq) { "xgardiq", 0, "gas=25", "gas", 0.0025, "%vol", "ppm", 1 };
FIXTURE_VARIANT_ADD(sample, ts4000h) { "ts4000h", 0, "gas=70", "gas", 0.007, "%vol", "ppm", 3 };
FIXTURE_VARIANT_ADD(sample, hart) { "hart", 0, "pv=5", "pv", 5000, "m°C" };
FIXTURE_VARIANT_ADD(sample, crestline) { "7911", 0, "hexane=80", "hexane", 0.008, "%vol", "ppm" };
FIXTURE_VARIANT_ADD(sample, ir700) { "ir700", 1, "gas=2000", "gas", 0.2, "%vol", "ppm", 1 };
FIXTURE_VARIANT_ADD(sample, xgard_bright) {
	"xgard-bright", 1, "gas=50", "gas_lel", 50, "%LEL", "%LEL", 3,
};

FIXTURE_SETUP(sample)
{
	ASSERT_OK(rig_start(&self->rig, text("%s %s", variant->model, variant->keys)));
	ASSERT_OK(attr_write(self->rig.dir, "new_device", text("%s label=shed", variant->model)));
	ASSERT_SOON(!iio_find(&self->iio, &self->rig, variant->address));
	self->fd = open_port(_metadata, &self->rig, O_RDWR);
	stop_polling(_metadata, self->fd, &self->iio, variant->address);
}

FIXTURE_TEARDOWN(sample)
{
	rig_stop(&self->rig);
}

static void expect_channel(HARNESS, const struct iio *iio, const struct gaslink_ioc_channel *chan)
{
	double scale = attr_number(iio->dir, iio_name(iio, chan->label, "scale"));
	double raw = attr_number(iio->dir, iio_name(iio, chan->label, "raw"));

	EXPECT_EQ(iio_error(iio, chan->label), chan->error)
		TH_LOG("%s", describe(iio, chan->label));
	EXPECT_EQ(chan->error ? INT32_MIN : (int32_t)raw, chan->raw)
		TH_LOG("%s", describe(iio, chan->label));
	EXPECT_EQ(!!chan->error, !chan->time_ns);
	EXPECT_EQ(!!isnan(scale), !!(chan->flags & GASLINK_IOC_CHANNEL_UNSCALED));
	EXPECT_EQ(isnan(scale) ? 0 : lround(log10(scale)), chan->exponent);
}

static void expect_text(HARNESS, const struct iio *iio, const char *name, const char *value)
{
	EXPECT_STREQ(attr_error(iio->dir, name) ? "" : attr_text(iio->dir, name), value);
}

static void expect_level(HARNESS, const struct iio *iio, const char *label,
			 const struct gaslink_ioc_level *level)
{
	const char *stem = iio_stem(iio, label);

	EXPECT_EQ(GASLINK_IOC_LEVEL_KNOWN, level->flags);
	EXPECT_EQ(attr_number(iio->dir, text("events/%s_thresh_rising_value", stem)), level->on);
	EXPECT_EQ(attr_number(iio->dir, text("events/%s_thresh_falling_value", stem)), level->off);
}

static void expect_as_sysfs(HARNESS, const struct iio *iio, const struct gaslink_ioc_sample *sample)
{
	bool alarms = sample->flags & GASLINK_IOC_SAMPLE_HAS_ALARMS;

	expect_clean(_metadata, sample);
	ASSERT_GT(ARRAY_SIZE(state_names), sample->state);
	expect_text(_metadata, iio, "state", state_names[sample->state]);
	ASSERT_GT(ARRAY_SIZE(health_names), sample->health);
	expect_text(_metadata, iio, "health", health_names[sample->health]);
	expect_text(_metadata, iio, "alarms_known",
		    sample->flags & GASLINK_IOC_SAMPLE_ALARMS_KNOWN ? "1" : "0");
	expect_text(_metadata, iio, "error_status", sample->conditions);
	expect_text(_metadata, iio, "name", sample->model);
	expect_text(_metadata, iio, "label", sample->label);
	expect_text(_metadata, iio, "gas_name", sample->gas_name);
	expect_text(_metadata, iio, "serial_number", sample->serial_number);
	expect_text(_metadata, iio, "serialnumber", sample->serial_number);
	expect_text(_metadata, iio, "firmware_version", sample->firmware_version);

	/* IIO adds a channel for the status, and one for each alarm. */
	ASSERT_EQ(iio->count, sample->num_channels + 1 + 2 * alarms);
	for (unsigned int i = 0; i < sample->num_channels; i++)
		expect_channel(_metadata, iio, &sample->channels[i]);
	for (unsigned int i = 0; alarms && i < GASLINK_IOC_ALARMS; i++)
		expect_level(_metadata, iio, i ? "alarm2" : "alarm1", &sample->levels[i]);
}

CASE(sample, agrees_with_sysfs)
{
	static const struct {
		const char *keys;
		uint8_t state;
	} steps[] = {
		{ "inhibit=1", GASLINK_IOC_STATE_MAINTENANCE },
		{ "inhibit=0 fault=1", GASLINK_IOC_STATE_FAULT },
		{ "fault=0", GASLINK_IOC_STATE_OK },
		{ "mute=1", GASLINK_IOC_STATE_OFFLINE },
	};
	static struct gaslink_ioc_sample sample;
	const struct gaslink_ioc_channel *gas = &sample.channels[0];
	int64_t before = now_ns();

	get_online(_metadata, self->fd, variant->address, &sample);
	expect_as_sysfs(_metadata, &self->iio, &sample);
	EXPECT_TRUE(sample.flags & GASLINK_IOC_SAMPLE_IDENTIFIED);
	EXPECT_TRUE(sample.flags & GASLINK_IOC_SAMPLE_MEASURING);
	EXPECT_EQ(variant->address, sample.address);
	EXPECT_STREQ(variant->label, gas->label);
	EXPECT_STREQ(variant->unit, gas->unit);
	if (variant->display_unit)
		EXPECT_STREQ(variant->display_unit, gas->display_unit);
	EXPECT_GT(0.000001, fabs(gas->raw * pow(10, gas->exponent) / variant->value - 1));
	EXPECT_EQ(GASLINK_IOC_CHANNEL_GAS, gas->flags);
	EXPECT_TRUE(before <= sample.taken_ns && sample.taken_ns < gas->time_ns &&
		    gas->time_ns == sample.time_ns && sample.time_ns <= sample.judged_ns &&
		    sample.judged_ns <= now_ns());

	for (unsigned int i = 0; i < ARRAY_SIZE(steps); i++) {
		uint32_t changes = sample.changes;

		ASSERT_OK(rig_sim(&self->rig, "set %s %s", variant->model, steps[i].keys));
		ASSERT_SOON(!get_fresh(self->fd, variant->address, &sample) &&
			    sample.state == steps[i].state);
		expect_as_sysfs(_metadata, &self->iio, &sample);
		EXPECT_LT(changes, sample.changes);
		EXPECT_EQ(!gas->error, !!(sample.flags & GASLINK_IOC_SAMPLE_MEASURING));
	}
	EXPECT_EQ(variant->alarms, sample.alarms);
}
