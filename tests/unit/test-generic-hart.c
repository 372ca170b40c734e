// SPDX-License-Identifier: BSD-2-Clause
/* Any HART device: units, resolution, and the status of each variable. */

#include "meter/units.h"
#include "plant.h"

#define INCH		0.0254
#define POUND_FORCE	(0.45359237 * 9.80665)
#define BTU		1055.05585262

static struct plant *device(const char *keys)
{
	return plant_with("hart", keys);
}

/* Each size is worked out from the unit's definition, in IIO's unit. */
TEST(units_have_their_kinds_and_sizes)
{
	static const struct {
		u8 code, kind;
		double size;
	} units[] = {
		{ 139, GL_CONCENTRATION, 100 / 1e6 }, { 169, GL_CONCENTRATION, 100 / 1e9 },
		{ 149, GL_CONCENTRATION, 1 }, { 154, GL_CONCENTRATION, 100 / 1e3 },
		{ 155, GL_CONCENTRATION, 100 / 1e6 }, { 161, GL_UNITLESS, 1 },
		{ 57, GL_UNITLESS, 1 }, { 146, GL_MASS_CONCENTRATION, 1000 },
		{ 147, GL_MASS_CONCENTRATION, 1 }, { 36, GL_VOLTAGE, 1 }, { 58, GL_VOLTAGE, 1000 },
		{ 39, GL_CURRENT, 1 }, { 37, GL_RESISTANCE, 1 }, { 163, GL_RESISTANCE, 1000 },
		{ 59, GL_PH, 1 }, { 153, GL_CAPACITANCE, 0.001 },
		{ 66, GL_CONDUCTIVITY, 0.001 / 0.01 }, { 67, GL_CONDUCTIVITY, 0.000001 / 0.01 },
		{ 6, GL_PRESSURE, POUND_FORCE / INCH / INCH / 1000 }, { 7, GL_PRESSURE, 100 },
		{ 8, GL_PRESSURE, 0.1 }, { 9, GL_PRESSURE, 0.0980665 },
		{ 10, GL_PRESSURE, 98.0665 }, { 11, GL_PRESSURE, 0.001 }, { 12, GL_PRESSURE, 1 },
		{ 237, GL_PRESSURE, 1000 }, { 13, GL_PRESSURE, 101.325 / 760 },
		{ 14, GL_PRESSURE, 101.325 },
		/* A column weighs its height times its density times g. */
		{ 1, GL_PRESSURE, INCH * 0.998207 * 9.80665 },
		{ 145, GL_PRESSURE, INCH * 0.999016 * 9.80665 },
		{ 238, GL_PRESSURE, INCH * 0.999972 * 9.80665 },
		{ 3, GL_PRESSURE, 12 * INCH * 0.998207 * 9.80665 },
		{ 4, GL_PRESSURE, 0.001 * 0.998207 * 9.80665 },
		{ 239, GL_PRESSURE, 0.001 * 0.999972 * 9.80665 },
		{ 2, GL_PRESSURE, INCH * 13.5951 * 9.80665 },
		{ 5, GL_PRESSURE, 0.001 * 13.5951 * 9.80665 }, { 44, GL_DISTANCE, 12 * INCH },
		{ 45, GL_DISTANCE, 1 }, { 47, GL_DISTANCE, INCH }, { 48, GL_DISTANCE, 0.01 },
		{ 49, GL_DISTANCE, 0.001 }, { 20, GL_VELOCITY, 12 * INCH }, { 21, GL_VELOCITY, 1 },
		{ 114, GL_VELOCITY, INCH }, { 115, GL_VELOCITY, INCH / 60 },
		{ 116, GL_VELOCITY, 12 * INCH / 60 }, { 120, GL_VELOCITY, 1 / 3600.0 },
		{ 143, GL_ANGLE, M_PI / 180 }, { 144, GL_ANGLE, 1 },
		{ 117, GL_ROTATION, M_PI / 180 }, { 118, GL_ROTATION, 2 * M_PI },
		{ 119, GL_ROTATION, 2 * M_PI / 60 }, { 69, GL_ENERGY, 1 },
		{ 89, GL_ENERGY, 1e6 * BTU }, { 165, GL_ENERGY, BTU },
		{ 126, GL_ENERGY, 12 * INCH * POUND_FORCE }, { 128, GL_ENERGY, 3600e3 },
		{ 162, GL_ENERGY, 4.1868e6 }, { 164, GL_ENERGY, 1e6 }, { 127, GL_POWER, 1e6 },
		{ 129, GL_POWER, 550 * 12 * INCH * POUND_FORCE * 1000 },
		{ 140, GL_POWER, 4.1868e9 / 3600 }, { 141, GL_POWER, 1e9 / 3600 },
		{ 142, GL_POWER, BTU * 1000 / 3600 }, { 75, GL_UNITLESS, 1 },
		{ 240, GL_UNITLESS, 1 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(units); i++) {
		struct gaslink_chan chan = { .kind = units[i].kind };
		double wanted;
		s32 counts;

		test_case("code %d", units[i].code);
		chan.exponent = (s8)(floor(log10(units[i].size)) - 7);
		wanted = units[i].size / pow(10, chan.exponent);
		EQUAL(gaslink_core_convert(&chan, units[i].code, 0x3f800000, &counts), 0);
		WITHIN(counts, wanted * 0.99999, wanted * 1.00001);
	}
}

TEST(hart_temperatures_in_each_scale)
{
	struct plant *p = device("pv_unit=32 sv_unit=33 tv_unit=34 qv_unit=35");

	change(p, "pv=-40 sv=212 tv=491.67 qv=300");
	READS(p, "pv", -40000);
	READS_ABOUT(p, "sv", 100000, 1);
	READS_ABOUT(p, "tv", 0, 1);
	READS(p, "qv", 26850);
}

TEST(hart_of_each_revision_has_the_variables_that_it_sends)
{
	static const char *const labels[] = { "pv", "sv", "tv", "qv" };
	int revision, count, i;

	for (revision = 5; revision <= 7; revision++) {
		for (count = 1; count <= 4; count++) {
			struct plant *p;
			char keys[200];

			snprintf(keys, sizeof(keys), "revision=%d variables=%d %s", revision, count,
				 "pv_unit=12 sv_unit=12 tv_unit=12 qv_unit=12");
			test_case("%s", keys);
			p = device(keys);
			change(p, "pv=1 sv=2 tv=3 qv=4 loop_current=9.5");
			for (i = 0; i < count; i++)
				READS(p, labels[i], i + 1);
			CHECK(count == 4 || !channel(p, labels[count]));
			READS(p, "loop_current", 9.5);
			EQUAL(p->at->registrations, 1);
		}
	}
}

TEST(hart_at_address_63_is_found)
{
	struct plant *p = plant_for("hart");

	plant_poll(p, "hart", 63);
	sim(p, "add hart@63 pv=3");
	run_samples(p, 1);
	READS(p, "pv", 3000);
}

TEST(hart_unit_that_iio_lacks_is_named_and_never_a_concentration)
{
	struct plant *p = device("pv=12.5 pv_unit=161 sv=7 sv_unit=245 tv=11803.5 tv_unit=75");

	READS(p, "pv", 12.5);
	EQUAL(channel(p, "pv")->kind, GL_UNITLESS);
	SAME_TEXT(channel(p, "pv")->unit, "%LEL");
	READS(p, "sv", 7);
	SAME_TEXT(channel(p, "sv")->unit, "hart-unit-245");
	READS(p, "tv", 11803.5);
}

TEST(hart_resolution_fits_the_range)
{
	struct plant *p = device("pv_unit=11 lower_range=0 upper_range=2 pv=0.12345");

	READS(p, "pv", 0.00012345);
	WITHIN(channel(p, "pv")->exponent, -9, -8);
	p = device("pv_unit=237 upper_limit=900 upper_range=700 pv=0");
	change(p, "pv=699.5");
	READS(p, "pv", 699500);
	EQUAL(p->at->registrations, 1);
}

TEST(hart_value_past_its_scale_or_of_another_kind_is_a_new_device)
{
	struct plant *p = device("pv_unit=12 pv=50 sv_unit=41 sv=1");

	change(p, "pv_unit=7 pv=2");
	READS(p, "pv", 200);
	EQUAL(p->at->registrations, 1);
	change(p, "sv=3e8");
	READS(p, "sv", 3e8);
	EQUAL(p->at->registrations, 2);
	change(p, "pv_unit=139");
	READS(p, "pv", 2 * PPM);
	EQUAL(p->at->registrations, 3);
}

static void refuse_dynamic_codes(struct gaslink_xfer *xfer)
{
	if (xfer->command == 9 && xfer->data[0] == 246) {
		xfer->code = 2;
		xfer->reply_len = 0;
	}
}

static void check_variable_status(struct plant *p)
{
	change(p, "sv_status=0x00 tv_status=0x80 qv_status=0x60");
	STATE(p, "ok");
	REFUSES(p, "sv", EIO);
	REFUSES(p, "tv", EBUSY);
	READS_ABOUT(p, "qv", 0, 1e12);
	CHECK(has_condition(p, "sv_bad") && has_condition(p, "tv_fixed"));
	CHECK(has_condition(p, "qv_poor_accuracy") && has_condition(p, "qv_limited"));
	change(p, "pv_status=0xF0");
	REFUSES(p, "pv", EBUSY);
	change(p, "pv_status=0x00");
	STATE(p, "fault");
	change(p, "pv_status=0xC0 pv=nan");
	REFUSES(p, "pv", EIO);
}

TEST(hart_status_of_each_variable_is_honoured)
{
	struct plant *p = device("");

	check_variable_status(p);
	check_variable_status(device("revision=6"));

	test_case("a device that knows only its own variables' codes");
	p = device("");
	p->tamper = refuse_dynamic_codes;
	gaslink_meter_restart(&p->at->meter, p->line.now);
	check_variable_status(p);
}

TEST(hart_value_that_is_not_updated_grows_old)
{
	struct plant *p = device("pv=5");

	change(p, "not_updated=1");
	CHECK(has_condition(p, "not_updated"));
	REFUSES(p, "pv", EIO);
	change(p, "not_updated=0");
	READS(p, "pv", 5000);
}

TEST(hart_before_7_has_no_standard_status)
{
	struct plant *p = device("revision=6 status.8=0x01");

	run(p, 10000);
	STATE(p, "ok");
}

TEST(hart_without_commands_3_or_48_is_read_by_1_and_2)
{
	struct plant *p = plant_for("hart");

	plant_poll(p, "hart", 0);
	sim(p, "add hart revision=5 pv=3 loop_current=7 device_status=0x10");
	sim(p, "inject empty command=3 always; inject code=64 command=48 always");
	run(p, 60000);
	READS(p, "pv", 3000);
	READS(p, "loop_current", 7);
	WITHIN(p->line.link.counters.requests, 60, 90);
}

TEST(hart_one_empty_reply_does_not_lose_the_other_variables)
{
	struct plant *p = device("revision=5 sv=2 sv_unit=12");

	run(p, 10000);
	sim(p, "inject empty command=3");
	run(p, 10000);
	READS(p, "sv", 2);
}

TEST(hart_bursts_are_taken_as_samples)
{
	struct plant *p = device("revision=5 pv_unit=12 burst=1 burst_command=3 config_changed=1");
	u64 requests = p->line.link.counters.requests, start = p->line.now;

	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	sim(p, "set $ pv=33");
	run_samples(p, 100);
	printf("# %.2f samples a second\n", 100e9 / (double)(p->line.now - start));
	READS(p, "pv", 33);
	WITHIN(p->line.link.counters.requests - requests, 0, 3);
}

TEST(hart_on_a_known_instrument_advises_its_model)
{
	struct plant *p = plant_for("hart");

	plant_poll(p, "hart", 0);
	sim(p, "add ts4000h gas=5");
	run_samples(p, 1);
	READS(p, "pv", 5 * PPM);
	SAME_TEXT(p->at->meter.advice, "ts4000h");
}
