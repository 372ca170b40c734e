// SPDX-License-Identifier: GPL-2.0-only
/* Each model's channels and attributes: their names, types and units. */

#include <ctype.h>

#include "selftest.h"

/* In IIO's units */
#define PPM		0.0001
#define CELSIUS		1000.0
#define VOLT		1000.0

#define MAX_ATTRIBUTES	5

/**
 * struct channel - what one should be
 * @label: its label
 * @stem: how its attributes' names begin, without the number
 * @value: in IIO's unit
 * @unit: its _unit or _display_unit attribute
 * @no_scale: the manual gives none
 */
struct channel {
	const char *label;
	const char *stem;
	double value;
	const char *unit;
	bool no_scale;
};

FIXTURE(model) {
	struct rig rig;
	struct iio iio;
};

/**
 * FIXTURE_VARIANT(model) - an instrument
 * @model: for new_device
 * @address: the default
 * @keys: for gassim
 * @change: keys that make the first channel @changed
 * @changed: a negative value
 * @alarms: it has two
 * @channels: all that have a value, besides "status"
 * @attributes: pairs of name and value
 */
FIXTURE_VARIANT(model) {
	const char *model;
	unsigned int address;
	const char *keys;
	const char *change;
	double changed;
	bool alarms;
	struct channel channels[IIO_MAX_CHANNELS];
	const char *attributes[MAX_ATTRIBUTES][2];
};

FIXTURE_VARIANT_ADD(model, xgardiq) {
	.model = "xgardiq",
	.keys =
	"sensor=ir gas=12.5 gas_unsuppressed=12.75 obscuration=7.5 supply=23.5 sensor_temp=-12.25 transmitter_temp=31.5 serial_number=IQ-77 firmware_version=V9",
	.change = "reading=-1.5 gas_unsuppressed=auto", .changed = -1.5 * PPM, .alarms = true,
	.channels = {
		{ "gas", "in_concentration", 12.5 * PPM, "ppm" },
		{ "gas_unsuppressed", "in_concentration", 12.75 * PPM, "ppm" },
		{ "obscuration", "in_count", 7.5, "%" },
		{ "supply", "in_voltage", 23.5 * VOLT },
		{ "sensor_temp", "in_temp", -12.25 * CELSIUS },
		{ "transmitter_temp", "in_temp", 31.5 * CELSIUS },
		{ "loop_current", "in_current", 4 + 16 * 0.125 },
	},
	.attributes = {
		{ "gas_name", "H2S" }, { "serial_number", "IQ-77" }, { "firmware_version", "V9" },
	},
};

FIXTURE_VARIANT_ADD(model, xgardiq_lel) {
	.model = "xgardiq",
	.keys = "sensor=pellistor unit=%LEL gas_name=H2 gas=12.5",
	.change = "reading=-1.5", .changed = -1.5, .alarms = true,
	.channels = {
		{ "gas_lel", "in_count", 12.5, "%LEL" },
		{ "gas_unsuppressed_lel", "in_count", 12.5, "%LEL" },
		{ "obscuration", "in_count", 0, "%" },
		{ "supply", "in_voltage", 24 * VOLT },
		{ "sensor_temp", "in_temp", 21 * CELSIUS },
		{ "transmitter_temp", "in_temp", 26 * CELSIUS },
		{ "loop_current", "in_current", 6 },
	},
	.attributes = { { "gas_name", "H2" } },
};

FIXTURE_VARIANT_ADD(model, ts4000h) {
	.model = "ts4000h",
	.keys = "gas=25 supply=23.5 sensor_signal=310 device_id=4711",
	.change = "gas=-2", .changed = -2 * PPM, .alarms = true,
	.channels = {
		{ "gas", "in_concentration", 25 * PPM, "ppm" },
		{ "supply", "in_voltage", 23.5 * VOLT },
		{ "sensor_signal", "in_voltage", 310 },
		{ "loop_current", "in_current", 8 },
	},
	.attributes = { { "gas_name", "H2S" }, { "serial_number", "4711" } },
};

/* HART's unit codes: 32 is Celsius, 7 bar, 58 volts, 19 cubic metres an hour, 139 ppm. */
FIXTURE_VARIANT_ADD(model, hart7) {
	.model = "hart",
	.keys =
	"revision=7 pv=25 pv_unit=32 sv=1.5 sv_unit=7 tv=3.25 tv_unit=58 qv=42.5 qv_unit=19",
	.change = "pv=-17.5", .changed = -17.5 * CELSIUS,
	.channels = {
		{ "pv", "in_temp", 25 * CELSIUS },
		{ "sv", "in_pressure", 150 },
		{ "tv", "in_voltage", 3.25 * VOLT },
		{ "qv", "in_count", 42.5, "m3/h" },
		{ "loop_current", "in_current", 8 },
	},
};

FIXTURE_VARIANT_ADD(model, hart6) {
	.model = "hart",
	.keys = "revision=6 variables=2 pv=50 pv_unit=139 sv=9.5 sv_unit=249",
	.change = "pv=-0.5", .changed = -0.5 * PPM,
	.channels = {
		{ "pv", "in_concentration", 50 * PPM, "ppm" },
		{ "sv", "in_count", 9.5, "hart-unit-249" },
		{ "loop_current", "in_current", 12 },
	},
};

/* Code 33 is Fahrenheit. */
FIXTURE_VARIANT_ADD(model, hart5) {
	.model = "hart",
	.keys = "revision=5 variables=1 pv=50 pv_unit=33",
	.change = "pv=-40", .changed = -40 * CELSIUS,
	.channels = {
		{ "pv", "in_temp", 10 * CELSIUS },
		{ "loop_current", "in_current", 12 },
	},
};

/* 20000 half microseconds between pulses are 100 turns a second. */
FIXTURE_VARIANT_ADD(model, crestline) {
	.model = "7911",
	.keys =
	"hexane=120 propane=230 co2=14.5 co=0.512 o2=1.25 no=840 cell_temp=36.55 ambient_temp=22.4 cell_pressure=98.76 vacuum=12 aux1=1 aux2=2 aux3=5 supply=201 tach=20000 serial_number=7911123 firmware_version=34",
	.change = "hexane=-3", .changed = -3 * PPM,
	.channels = {
		{ "hexane", "in_concentration", 120 * PPM, "ppm" },
		{ "propane", "in_concentration", 230 * PPM, "ppm" },
		{ "co2", "in_concentration_co2", 14.5, "%vol" },
		{ "co", "in_concentration", 0.512, "%vol" },
		{ "o2", "in_concentration_o2", 1.25, "%vol" },
		{ "no", "in_concentration", 840 * PPM, "ppm" },
		{ "cell_temp", "in_temp", 36.55 * CELSIUS },
		{ "ambient_temp", "in_temp", 22.4 * CELSIUS },
		{ "cell_pressure", "in_pressure", 98.76 },
		{ "vacuum", "in_pressure", 12 },
		{ "aux1", "in_voltage", 1 * VOLT },
		{ "aux2", "in_voltage", 2 * VOLT },
		{ "aux3", "in_voltage", 5 * VOLT },
		{ "supply", "in_voltage", 201, .no_scale = true },
		{ "tach", "in_anglvel", 200 * M_PI },
	},
	.attributes = { { "serial_number", "7911123" }, { "firmware_version", "34" } },
};

FIXTURE_VARIANT_ADD(model, xgard_bright) {
	.model = "xgard-bright", .address = 1,
	.keys =
	"gas=12.5 supply=23.5 temp=-8 raw_signal=12345 serial_number=XB42 firmware_version=V7",
	.change = "gas=-1.5", .changed = -1.5, .alarms = true,
	.channels = {
		{ "gas_lel", "in_count", 12.5, "%LEL" },
		{ "supply", "in_voltage", 23.5 * VOLT },
		{ "temp", "in_temp", -8 * CELSIUS },
		{ "loop_current", "in_current", 6 },
		{ "raw_signal", "in_count", 12345 },
	},
	.attributes = {
		{ "gas_name", "CH4" }, { "serial_number", "XB42" }, { "firmware_version", "V7" },
	},
};

FIXTURE_VARIANT_ADD(model, xgard_bright_h2) {
	.model = "xgard-bright", .address = 1,
	.keys = "base=998 gas_name=H2 unit=ppm gas=12.5",
	.change = "gas=-1.5", .changed = -1.5 * PPM, .alarms = true,
	.channels = {
		{ "gas", "in_concentration_h2", 12.5 * PPM, "ppm" },
		{ "supply", "in_voltage", 24 * VOLT },
		{ "temp", "in_temp", 22 * CELSIUS },
		{ "loop_current", "in_current", 6 },
		{ "raw_signal", "in_count", 12000 },
	},
	.attributes = { { "gas_name", "H2" } },
};

FIXTURE_VARIANT_ADD(model, ir700) {
	.model = "ir700", .address = 1,
	.keys = "gas=1250 beam_block=15",
	.change = "gas=-100", .changed = -100 * PPM, .alarms = true,
	.channels = {
		{ "gas", "in_concentration_co2", 1250 * PPM, "ppm" },
		{ "beam_block", "in_count", 15, "%" },
		{ "loop_current", "in_current", 8 },
	},
	.attributes = { { "gas_name", "CO2" } },
};

FIXTURE_SETUP(model)
{
	ASSERT_OK(rig_start(&self->rig, text("%s %s", variant->model, variant->keys)));
	ASSERT_OK(attr_write(self->rig.dir, "new_device", text("%s\n", variant->model)));
	ASSERT_SOON(!iio_find(&self->iio, &self->rig, variant->address));
}

FIXTURE_TEARDOWN(model)
{
	rig_stop(&self->rig);
}

static const char *without_number(const char *stem)
{
	size_t head = strcspn(stem, "0123456789");

	return text("%.*s%s", (int)head, stem, stem + head + strspn(stem + head, "0123456789"));
}

/* The IR700 has 16 bits for its current. */
static bool reads_near(const struct iio *iio, const struct channel *channel)
{
	double error = iio_value(iio, channel->label) - channel->value;

	return fabs(error) <= fabs(channel->value) / 10000;
}

static void check_channel(HARNESS, const struct iio *iio, const struct channel *channel)
{
	const char *label = channel->label;
	bool gas = strstr(channel->stem, "concentration");
	const char *unit = gas ? "display_unit" : "unit";

	ASSERT_STREQ(channel->stem, without_number(iio_stem(iio, label)))
		TH_LOG("channel %s", label);
	ASSERT_SOON(reads_near(iio, channel))
		TH_LOG("wanted %g, got %s", channel->value, describe(iio, label));

	EXPECT_EQ(channel->no_scale ? ENOENT : 0,
		  attr_error(iio->dir, iio_name(iio, label, "scale")));
	EXPECT_HAS(attr_text(iio->dir, text("scan_elements/%s", iio_name(iio, label, "type"))),
		   ":s32/32>>0");
	if (channel->unit)
		EXPECT_STREQ(channel->unit,
			     attr_text(iio->dir, iio_name(iio, label, unit)));
	/* One count is 1 ppb. */
	if (gas)
		EXPECT_STREQ("0.000000100", attr_text(iio->dir, iio_name(iio, label, "scale")));
}

CASE(model, channels)
{
	struct iio *iio = &self->iio;
	unsigned int count;

	EXPECT_STREQ(variant->model, attr_text(iio->dir, "name"));
	EXPECT_STREQ("1.000000", attr_text(iio->dir, "sampling_frequency"));
	ASSERT_OK(attr_write(iio->dir, "sampling_frequency", "10"));

	for (count = 0; variant->channels[count].label; count++)
		check_channel(_metadata, iio, &variant->channels[count]);
	await_value(_metadata, iio, "status", 0);
	/* And status and the alarms */
	EXPECT_EQ(count + 1 + 2 * variant->alarms, iio->count);

	for (count = 0; variant->attributes[count][0]; count++)
		EXPECT_STREQ(variant->attributes[count][1],
			     attr_text(iio->dir, variant->attributes[count][0]));

	ASSERT_OK(rig_sim(&self->rig, "set %s %s", variant->model, variant->change));
	await_value(_metadata, iio, variant->channels[0].label, variant->changed);

	EXPECT_EQ(0, (int)rig_get(&self->rig, text("%s writes", variant->model)))
		TH_LOG("the kernel may only read");
}
