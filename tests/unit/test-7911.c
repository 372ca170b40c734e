// SPDX-License-Identifier: BSD-2-Clause
/* The 7911's channels, and the traps in its manual. */

#include "plant.h"

TEST(bench_channels)
{
	struct plant *p = plant_with("7911", "");

	sim(p, "set $ hexane=1234 propane=30000 co2=14.56 co=2.345 o2=20.9 no=4321 tach=20000");
	sim(p, "set $ cell_temp=-5.25 ambient_temp=23.4 cell_pressure=98.76 vacuum=7");
	change(p, "aux1=1 aux2=2 aux3=5 supply=201");
	READS(p, "hexane", 1234 * PPM);
	READS(p, "propane", 3);
	READS(p, "co2", 14.56);
	READS(p, "co", 2.345);
	READS(p, "o2", 20.9);
	READS(p, "no", 4321 * PPM);
	READS(p, "cell_temp", -5250);
	READS(p, "ambient_temp", 23400);
	READS(p, "cell_pressure", 98.76);
	READS(p, "vacuum", 7);
	READS(p, "aux1", 1000);
	READS(p, "aux2", 2000);
	READS(p, "aux3", 5000);
	READS(p, "supply", 201);
	CHECK(channel(p, "supply")->unscaled);
	/* 6000 rpm */
	READS(p, "tach", 200 * M_PI);
	change(p, "tach=0");
	READS(p, "tach", 0);
}

TEST(bench_negative_gas_is_a_condition_not_a_fault)
{
	struct plant *p = plant_with("7911", "hexane=-3 co2=-0.02 co=-0.004 no=-7");

	CHECK(has_condition(p, "concentration_out_of_range"));
	READS(p, "hexane", -3 * PPM);
	READS(p, "co2", -0.02);
	READS(p, "co", -0.004);
	READS(p, "no", -7 * PPM);
}

TEST(bench_identity_in_each_form)
{
	struct plant *p = plant_with("7911", "id=2 serial_number=1234567 firmware_version=B4");

	SAME_TEXT(p->at->meter.sample.serial, "1234567");
	SAME_TEXT(p->at->meter.sample.firmware, "B4");
	p = plant_with("7911", "id_as_digit=1 serial_number=12345678");
	SAME_TEXT(p->at->meter.sample.serial, "12345678");
}

static void warm_up_flat_out(const char *how)
{
	struct plant *p = plant_with("7911", "hexane=50");

	guard(p, 50 * PPM);
	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	run(p, 5000);
	sim(p, "set $ %s", how);
	run(p, 700);
	REFUSES(p, "co", EAGAIN);
}

TEST(bench_warm_up_is_seen_flat_out)
{
	warm_up_flat_out("operating1=0x80");
}

TEST(bench_blank_reply_is_not_taken_for_clean_air)
{
	warm_up_flat_out("warmup=inf");
}

static void in_maintenance(struct plant *p)
{
	STATE(p, "maintenance");
	REFUSES(p, "co", EBUSY);
}

TEST(bench_is_in_maintenance_for_the_whole_of_a_zero)
{
	struct plant *p = plant_with("7911", "zero_time=14");
	struct gaslink_xfer zero = { .command = 0x35 };

	p->watch = in_maintenance;
	EQUAL(request(p, &zero), 0);
	p->watch = NULL;
	run_samples(p, 1);
	STATE(p, "ok");
	EQUAL(counter(p, "requests.0x35"), 1);
}

TEST(bench_interlock_is_sent_again_after_each_kind_of_reset)
{
	struct plant *p = plant_for("7911");
	struct gaslink_xfer reset = { .command = 0x30 };

	plant_poll(p, "7911", 0)->meter.interlock = 0x21;
	sim(p, "add 7911 warmup_time=10");
	run(p, 30000);
	EQUAL(counter(p, "interlock_mask"), 0x21);
	EQUAL(counter(p, "requests.0x45"), 1);

	sim(p, "restart $");
	run(p, 30000);
	EQUAL(counter(p, "interlock_mask"), 0x21);

	sim(p, "set $ warmup_time=0");
	EQUAL(request(p, &reset), 0);
	run(p, 10000);
	EQUAL(counter(p, "interlock_mask"), 0x21);

	change(p, "power=0");
	change(p, "power=1");
	EQUAL(counter(p, "interlock_mask"), 0x21);
}

TEST(bench_low_signal_withholds_only_its_own_gases)
{
	static const char *const gases[] = { "hexane", "propane", "co2", "co", "o2", "no" };
	/* For byte 0 of $4A, a bit for each of those */
	static const u8 cases[][2] = {
		{ 0x04, 0x0f }, { 0x08, 0x03 }, { 0x10, 0x08 }, { 0x20, 0x04 }, { 0x40, 0x10 },
		{ 0x80, 0x20 }, { 0xc0, 0x30 }, { 0x00, 0x00 },
	};
	struct plant *p = plant_with("7911", "operating1=0x20");
	size_t i, gas;

	for (i = 0; i < ARRAY_SIZE(cases); i++) {
		sim(p, "set $ operating0=%d", cases[i][0]);
		run_samples(p, 1);
		STATE(p, "ok");
		for (gas = 0; gas < ARRAY_SIZE(gases); gas++) {
			int error = EIO * !!(cases[i][1] & BIT(gas));
			double value;

			test_case("%#x: %s", cases[i][0], gases[gas]);
			EQUAL(read_channel(p->at, gas, &value), error);
		}
	}
	HEALTH(p, "maintenance-required");

	change(p, "operating0=0xc4");
	STATE(p, "fault");
}

static void never_without_oxygen(struct plant *p)
{
	double value;

	CHECK(read_channel(p->at, 4, &value) || value > 20);
}

TEST(bench_low_signal_is_seen_flat_out)
{
	struct plant *p = plant_with("7911", "hexane=50");
	int ms;

	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	p->watch = never_without_oxygen;
	for (ms = 0; ms < 500; ms += 70) {
		sim(p, "after %.3f set $ o2=0 operating0=0x40", ms / 1e3);
		run(p, 2000);
		change(p, "o2=20.9 operating0=0");
	}
}
