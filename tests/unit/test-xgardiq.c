// SPDX-License-Identifier: BSD-2-Clause
/* The XgardIQ's channels, and the traps in its manual. */

#include "plant.h"

static struct plant *xgardiq(const char *keys)
{
	return plant_with("xgardiq", keys);
}

TEST(xgardiq_channels)
{
	struct plant *p = xgardiq("serial_number=\"W \\xb5\\x07\" firmware_version=\"V1 i1.03\"");

	sim(p, "set $ gas=12.25 gas_unsuppressed=-1.5 sensor=ir obscuration=12.5 supply=23.75");
	change(p, "sensor_temp=-12.25 transmitter_temp=41.5 loop_current=3.875");
	READS(p, "gas", 12.25 * PPM);
	READS(p, "gas_unsuppressed", -1.5 * PPM);
	READS(p, "obscuration", 12.5);
	READS(p, "supply", 23750);
	READS(p, "sensor_temp", -12250);
	READS(p, "transmitter_temp", 41500);
	READS(p, "loop_current", 3.875);
	EQUAL(channel(p, "obscuration")->kind, GL_UNITLESS);
	SAME_TEXT(p->at->layout.gas_name, "H2S");
	SAME_TEXT(p->at->meter.sample.serial, "W \xc2\xb5?");
	SAME_TEXT(p->at->meter.sample.firmware, "V1 i1.03");
}

TEST(xgardiq_units)
{
	struct plant *p = xgardiq("gas=12 unit=ppb");

	READS(p, "gas", 0.0000012);
	p = xgardiq("gas=12 unit=%vol gas_name=CO2");
	READS(p, "gas", 12);
	EQUAL(channel(p, "gas")->substance, GL_CO2);
	p = xgardiq("gas=12 unit=%LEL gas_name=H2");
	READS(p, "gas_lel", 12);
	READS(p, "gas_unsuppressed_lel", 12);
	EQUAL(channel(p, "gas_lel")->kind, GL_UNITLESS);
	CHECK(!channel(p, "gas"));
}

static void send_plain_percent(struct gaslink_xfer *xfer)
{
	if (xfer->command == 3) {
		xfer->reply[4] = 57;
		xfer->reply[19] = 57;
	}
}

TEST(xgardiq_plain_percent_is_what_the_sensor_calls_it)
{
	struct plant *p = xgardiq("gas=12 unit=%LEL");

	p->tamper = send_plain_percent;
	gaslink_meter_restart(&p->at->meter, p->line.now);
	run_samples(p, 2);
	READS(p, "gas_lel", 12);
}

TEST(xgardiq_reminders_raise_malfunction_but_gas_is_delivered)
{
	struct plant *p = xgardiq("gas=45");

	change(p, "calibration_due=1 bump_due=1");
	CHECK(has_condition(p, "malfunction") && has_condition(p, "calibration_due"));
	STATE(p, "ok");
	READS(p, "gas", 45 * PPM);
	ALARMS(p, 3);
}

TEST(xgardiq_initialising_is_seen_without_more_status)
{
	struct plant *p = xgardiq("gas=5");

	sim(p, "set $ status.0=1");
	run(p, 6500);
	CHECK(!has_condition(p, "more_status"));
	REFUSES(p, "gas", EAGAIN);
	sim(p, "set $ status.0=0");
	run_samples(p, 1);
	STATE(p, "ok");
}

TEST(xgardiq_second_alarm_is_seen_with_no_change_of_device_status)
{
	/* Without the levels, nothing but "more status" calls for command 48. */
	struct plant *p = plant_lacking("xgardiq", "gas=25", "code=64 command=138");
	int i;

	for (i = 0; i < 10; i++) {
		sim(p, "set $ gas=%d", i % 2 ? 25 : 45);
		run_samples(p, 1);
		ALARMS(p, i % 2 ? 1 : 3);
	}
}

TEST(xgardiq_status_is_asked_for_seldom_while_all_is_well)
{
	struct plant *p = xgardiq("");

	sim(p, "set $ requests.48=0");
	run(p, 100000);
	WITHIN(counter(p, "requests.48"), 15, 21);
}

static void cut_status(struct gaslink_xfer *xfer)
{
	if (xfer->command == 48)
		xfer->reply_len = 16;
	if (xfer->command == 156)
		xfer->reply_len = 9;
}

TEST(xgardiq_status_that_is_too_short_is_not_used)
{
	struct plant *p = xgardiq("");

	p->tamper = cut_status;
	run(p, 10000);
	REFUSES(p, "gas", EIO);
}

TEST(xgardiq_full_status_may_have_ten_or_eleven_bytes)
{
	struct plant *p = xgardiq("status_length=10 calibration_due=1");

	run(p, 10000);
	CHECK(has_condition(p, "safety_calibration_due"));
	p = xgardiq("status_length=11 calibration_due=1");
	run(p, 10000);
	CHECK(has_condition(p, "safety_calibration_due"));
}

TEST(xgardiq_nan_is_a_fault_and_far_too_much_gas_is_not)
{
	struct plant *p = xgardiq("unit=%LEL");

	change(p, "gas=nan");
	STATE(p, "fault");
	REFUSES(p, "gas_lel", EIO);
	change(p, "reading=9999");
	READS(p, "gas_lel", 2147.483647);
	CHECK(has_condition(p, "value_clipped"));
}

TEST(xgardiq_sensor_swapped_in_an_outage_is_a_new_device)
{
	struct plant *p = xgardiq("gas=5");

	change(p, "mute=1");
	change(p, "mute=0 gas_name=CO");
	SAME_TEXT(p->at->layout.gas_name, "CO");
	EQUAL(p->at->registrations, 2);
}

static void never_as_h2s(struct plant *p)
{
	double value;

	CHECK(strcmp(p->at->layout.gas_name, "H2S") != 0 || read_channel(p->at, 0, &value) ||
	      value < 6 * PPM);
}

static void swap_between_two_polls(const char *flags)
{
	struct plant *p = xgardiq("gas=5");

	test_case("%s", flags);
	p->watch = never_as_h2s;
	sim(p, "set $ gas_name=CO gas=15");
	change(p, flags);
	SAME_TEXT(p->at->layout.gas_name, "CO");
	READS(p, "gas", 15 * PPM);
}

TEST(xgardiq_sensor_swapped_between_two_polls_is_not_read_as_the_old_gas)
{
	swap_between_two_polls("cold_start=1 config_changed=0");
	swap_between_two_polls("cold_start=0 config_changed=1");
}

static void never_ppm(struct plant *p)
{
	double value;

	CHECK(!channel(p, "gas") || read_channel(p->at, 0, &value) || value < 6 * PPM);
}

TEST(xgardiq_unit_is_watched_in_each_reading)
{
	struct plant *p = xgardiq("gas=5 config_changed=1");

	p->watch = never_ppm;
	sim(p, "set $ unit=%%LEL gas_name=CH4 gas=30");
	run_samples(p, 1);
	READS(p, "gas_lel", 30);
	SAME_TEXT(p->at->layout.gas_name, "CH4");
	EQUAL(p->at->registrations, 2);
}

TEST(xgardiq_changes_are_followed_by_the_counter_and_the_flag_stays)
{
	struct plant *p = xgardiq("");

	change(p, "alarm1_level=10 config_changed=1 config_counter=7");
	EQUAL(lround(level_of(p, 0) / PPM), 10);
	change(p, "alarm1_level=15 config_counter=8");
	EQUAL(lround(level_of(p, 0) / PPM), 15);
	CHECK(has_condition(p, "config_changed"));
	EQUAL(counter(p, "requests.38"), 0);
}

TEST(xgardiq_on_a_multidrop_loop_is_not_inhibited)
{
	struct plant *p = xgardiq("loop_mode=0");

	STATE(p, "ok");
	CHECK(has_condition(p, "loop_mode_disabled"));
	change(p, "inhibit=1");
	STATE(p, "maintenance");
}

TEST(xgardiq_zero_is_maintenance_until_it_ends_or_is_forgotten)
{
	struct gaslink_xfer zero = { .command = 129, .len = 1, .data = { 1 } };
	struct plant *p = xgardiq("zero_time=8");

	EQUAL(request(p, &zero), 0);
	EQUAL(zero.code, 8);
	run_samples(p, 1);
	STATE(p, "maintenance");
	run(p, 15000);
	STATE(p, "ok");
}

static void call_gas_not_updated(struct gaslink_xfer *xfer)
{
	if (xfer->command == 3)
		xfer->code = 8;
}

TEST(xgardiq_value_not_updated_grows_old)
{
	struct plant *p = xgardiq("gas=5");

	p->tamper = call_gas_not_updated;
	guard(p, 5 * PPM);
	change(p, "gas=0");
	REFUSES(p, "gas", EIO);
}

TEST(xgardiq_value_not_updated_does_not_bring_back_that_of_a_fault)
{
	/* With the loop current off, no cross-check can withhold the value instead. */
	struct plant *p = xgardiq("gas=5 loop_mode=0");

	gaslink_schedule_set_period(&p->at->entry, GL_MS(10000), p->line.now);
	guard(p, 5 * PPM);
	change(p, "gas=0 sensor_failure=1");
	p->tamper = call_gas_not_updated;
	change(p, "gas=5 sensor_failure=0");
	REFUSES(p, "gas", EIO);
}

TEST(xgardiq_level_is_asked_for_again_after_busy)
{
	struct plant *p = plant_for("xgardiq");

	plant_poll(p, "xgardiq", 0);
	sim(p, "add xgardiq; inject busy command=138 count=12");
	run(p, 40000);
	EQUAL(lround(level_of(p, 0) / PPM), 20);
}
