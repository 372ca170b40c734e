// SPDX-License-Identifier: BSD-2-Clause
/* The TS4000H's channels, and the traps in its manual. */

#include "plant.h"

TEST(ts4000h_channels)
{
	struct plant *p = plant_with("ts4000h", "device_id=4711");

	change(p, "gas=-2.5 supply=22.5 sensor_signal=-123 loop_current=3.625");
	READS(p, "gas", -2.5 * PPM);
	READS(p, "supply", 22500);
	READS(p, "sensor_signal", -123);
	READS(p, "loop_current", 3.625);
	SAME_TEXT(p->at->layout.gas_name, "H2S");
	SAME_TEXT(p->at->meter.sample.serial, "4711");
}

TEST(ts4000h_alarm_raises_malfunction_but_gas_is_delivered)
{
	struct plant *p = plant_with("ts4000h", "gas=70");

	CHECK(has_condition(p, "malfunction") && has_condition(p, "alarm"));
	STATE(p, "ok");
	READS(p, "gas", 70 * PPM);
	ALARMS(p, 3);
}

TEST(ts4000h_pv_that_holds_the_mode_is_not_gas)
{
	struct plant *p = plant_with("ts4000h", "gas=17 pv_is_mode=1");

	READS(p, "gas", 17 * PPM);
}

static void send_negative_percent(struct gaslink_xfer *xfer)
{
	if (xfer->command == 163)
		xfer->reply[17] = 0xfc;
}

TEST(ts4000h_oxygen_comes_from_the_signed_percent_of_scale)
{
	struct plant *p = plant_with("ts4000h", "sensor=1 gas=21");

	READS(p, "gas", 21);
	EQUAL(channel(p, "gas")->substance, GL_O2);
	CHECK(p->at->meter.sample.level[0].falling);
	p->tamper = send_negative_percent;
	sim(p, "set $ gas=0");
	run_samples(p, 1);
	READS(p, "gas", -1);
}

TEST(ts4000h_swap_to_oxygen_never_reads_as_0_ppm)
{
	struct plant *p = plant_with("ts4000h", "gas=10 config_changed=1");

	sim(p, "set $ sensor=1 gas=21");
	run_samples(p, 1);
	SAME_TEXT(p->at->layout.gas_name, "O2");
	READS(p, "gas", 21);
	EQUAL(p->at->registrations, 2);
}

TEST(ts4000h_without_a_sensor_is_a_fault)
{
	struct plant *p = plant_with("ts4000h", "sensor=0");

	REFUSES(p, "gas", EIO);
	change(p, "sensor=3 gas=100");
	READS(p, "gas", 100 * PPM);
	SAME_TEXT(p->at->layout.gas_name, "CO");
	EQUAL(lround(level_of(p, 1) / PPM), 300);
}

static void send_sensor_17(struct gaslink_xfer *xfer)
{
	if (xfer->command == 165)
		xfer->reply[0] = 17;
}

TEST(ts4000h_unknown_sensor_is_read_and_unknown_mode_is_not)
{
	struct plant *p = plant_with("ts4000h", "gas=5");

	p->tamper = send_sensor_17;
	run(p, 40000);
	SAME_TEXT(p->at->layout.gas_name, "sensor-17");
	READS(p, "gas", 5 * PPM);
	change(p, "mode=0");
	REFUSES(p, "gas", EIO);
}

TEST(ts4000h_ppm_of_0_gives_way_to_the_percent)
{
	READS(plant_lacking("ts4000h", "gas=35", "data=00000000 at=18 command=163"), "gas",
	      35 * PPM);
}

static const char *const layouts[] = { "table", "swapped", "f-codes" };

TEST(ts4000h_stays_on_line_with_a_low_supply)
{
	struct plant *p = plant_with("ts4000h", "gas=20 supply=17 low_supply_online=1");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(layouts); i++) {
		test_case("%s", layouts[i]);
		sim(p, "set $ error_word=%s", layouts[i]);
		run_samples(p, 1);
		READS(p, "gas", 20 * PPM);
		CHECK(has_condition(p, "f6_low_supply") && !has_condition(p, "gas_check_timeout") &&
		      !has_condition(p, "eeprom_error"));
		ALARMS(p, 0);
		HEALTH(p, "out-of-specification");
	}
}

TEST(ts4000h_mode_and_priority_fault_decide_the_state)
{
	static const struct {
		const char *keys;
		const char *state;
	} cases[] = {
		{ "mode=0x201 faults=0x004", "ok" }, { "mode=0x001 faults=0x040", "ok" },
		{ "mode=0x001 faults=0x004", "fault" }, { "mode=0x201 faults=0x020", "fault" },
		{ "mode=0x400 faults=0x040", "fault" }, { "mode=0x001 faults=0x8000", "fault" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		test_case("%s", cases[i].keys);
		STATE(plant_with("ts4000h", cases[i].keys), cases[i].state);
	}
}

TEST(ts4000h_alarm_costs_no_gas_however_its_error_word_lies)
{
	struct plant *p = plant_with("ts4000h", "gas=70");
	size_t i;

	for (i = 0; i < ARRAY_SIZE(layouts); i++) {
		test_case("%s", layouts[i]);
		sim(p, "set $ error_word=%s", layouts[i]);
		run_samples(p, 1);
		READS(p, "gas", 70 * PPM);
		ALARMS(p, 3);
		HEALTH(p, "good");
	}
}
