// SPDX-License-Identifier: BSD-2-Clause
/* The Xgard Bright's channels, and the traps in its manual. */

#include "plant.h"

static struct plant *detector(const char *keys)
{
	return plant_with("xgard-bright", keys);
}

/* As if each word, not each value, had an address. */
static void garble_blocks(struct gaslink_xfer *xfer)
{
	if (xfer->data[3] > 8)
		memset(xfer->reply + 1, 0, 4);
}

static struct plant *tampered(const char *keys, void (*tamper)(struct gaslink_xfer *))
{
	struct plant *p = plant_for("xgard-bright");

	p->tamper = tamper;
	plant_poll(p, "xgard-bright", 1);
	sim(p, "add xgard-bright %s", keys);
	run_samples(p, 1);

	return p;
}

static void check_channels(struct plant *p)
{
	READS(p, "gas_lel", 7.25);
	READS(p, "supply", 23500);
	READS(p, "temp", -8500);
	READS(p, "loop_current", 5.125);
	READS(p, "raw_signal", 40000);
	SAME_TEXT(p->at->layout.gas_name, "CH4");
	SAME_TEXT(p->at->meter.sample.serial, "0123456789ABCDEF");
}

#define LIVE	"gas=7.25 supply=23.5 temp=-8.5 loop_current=5.125 raw_signal=40000"
#define KEYS	LIVE " serial_number=0123456789ABCDEF"
#define BLOCKS	" multi_value=1"

TEST(bright_channels_by_block_and_one_by_one)
{
	check_channels(detector(KEYS BLOCKS));
	check_channels(detector(KEYS));
}

TEST(bright_block_is_used_only_if_it_agrees)
{
	struct plant *p = tampered(KEYS BLOCKS, garble_blocks);

	guard(p, 7.25);
	run(p, 100000);
	check_channels(p);

	p = detector(KEYS BLOCKS);
	sim(p, "set $ requests=0");
	run_samples(p, 50);
	WITHIN(counter(p, "requests"), 50, 65);
	change(p, "multi_value=0");
	check_channels(p);
}

/* The raw signal and the gas are a little further on by the time of the block. */
static void drift_in_blocks(struct gaslink_xfer *xfer)
{
	if (xfer->data[3] > 8) {
		xfer->reply[3] += 9;
		xfer->reply[22] += 9;
	}
}

TEST(bright_block_is_used_though_the_values_drift)
{
	struct plant *p = tampered(KEYS BLOCKS, drift_in_blocks);

	sim(p, "set $ requests=0");
	run_samples(p, 50);
	WITHIN(counter(p, "requests"), 50, 65);
}

/* Answers a read of the wrong size instead of refusing it. */
static void be_lenient(struct gaslink_xfer *xfer)
{
	if (xfer->code && xfer->data[3] <= 2) {
		xfer->code = 0;
		xfer->reply_len = 1 + 2 * xfer->data[3];
		memset(xfer->reply + 1, 0, 4);
	}
}

TEST(bright_at_the_other_base_never_gives_its_supply_as_gas)
{
	check_channels(detector(KEYS " base=998"));
	check_channels(tampered(KEYS " base=998", be_lenient));
}

TEST(bright_units)
{
	struct plant *p = detector("gas=5 unit=PPM gas_name=CO");

	READS(p, "gas", 5 * PPM);
	p = detector("gas=20.9 unit=\"% Vol.\" gas_name=O2 range=25");
	READS(p, "gas", 20.9);
	p = detector("gas=2 unit=% gas_name=CO2");
	EQUAL(channel(p, "gas")->kind, GL_CONCENTRATION);

	/* This may be a percent of the explosive limit. */
	p = detector("gas=2 unit=%");
	EQUAL(channel(p, "gas")->kind, GL_UNITLESS);
	SAME_TEXT(channel(p, "gas")->unit, "%");
	READS(p, "gas", 2);
}

TEST(bright_below_a_twentieth_of_its_range_is_a_fault)
{
	struct plant *p = detector("range=20 alarm1_level=5 alarm2_level=10 gas=-0.9");

	READS(p, "gas_lel", -0.9);
	SAME_TEXT(conditions(p), " under_range ");
	change(p, "gas=-1.1");
	REFUSES(p, "gas_lel", EIO);
	change(p, "gas=nan");
	STATE(p, "fault");
}

static void never_a_fault(struct plant *p)
{
	CHECK(strcmp(state_of(p->at), "fault") != 0);
}

static void end_inhibit_between_two_reads(struct plant *p)
{
	int period;

	guard(p, 15);
	p->watch = never_a_fault;
	for (period = 1; period <= 11; period += 10) {
		gaslink_schedule_set_period(&p->at->entry, period * NSEC_PER_SEC, p->line.now);
		run_samples(p, 2);
		sim(p, "set $ inhibit=1");
		if (period == 1)
			run(p, 5000);
		sim(p, "on $ reads.1000 set $ inhibit=0");
		run_samples(p, 2);
		READS(p, "gas_lel", 15);
	}
}

TEST(bright_inhibit_that_ends_between_two_reads_is_not_clean_air)
{
	end_inhibit_between_two_reads(detector("gas=15 inhibit_current=2"));
	end_inhibit_between_two_reads(detector("gas=15 inhibit_current=4"));
}

TEST(bright_that_is_initialising_is_asked_again_afterwards)
{
	struct plant *p = detector("gas=5 initialising=1 gas_name=CO unit=ppm");

	STATE(p, "warming-up");
	REFUSES(p, "supply", EAGAIN);
	change(p, "initialising=0 warmup=40");
	REFUSES(p, "gas", EAGAIN);
	run(p, 30000);
	READS(p, "gas", 5 * PPM);
	SAME_TEXT(p->at->layout.gas_name, "CO");
	EQUAL(lround(level_of(p, 1) / PPM), 40);
}

TEST(bright_alarm_clears_one_unit_below_its_level)
{
	struct plant *p = detector("gas=20");

	ALARMS(p, 1);
	change(p, "gas=19.1");
	ALARMS(p, 1);
	change(p, "gas=19");
	ALARMS(p, 0);
	change(p, "alarm1_level=10");
	ALARMS(p, 1);
	change(p, "alarm1_level=0.5 gas=0");
	ALARMS(p, 0);
}

TEST(bright_alarm_for_oxygen_sets_as_it_falls)
{
	struct plant *p = detector("gas_name=O2 unit=% gas=20.9 alarm1_level=19 alarm2_level=23");

	ALARMS(p, 0);
	change(p, "gas=18");
	ALARMS(p, 1);
	change(p, "gas=24");
	ALARMS(p, 2);
}

TEST(bright_without_levels_says_so_and_delivers_gas)
{
	struct plant *p = plant_for("xgard-bright");

	plant_poll(p, "xgard-bright", 1);
	sim(p, "add xgard-bright gas=50; inject code=2 register=399 always");
	run_samples(p, 1);
	READS(p, "gas_lel", 50);
	ALARMS(p, 2);
	CHECK(has_condition(p, "alarm_levels_unknown"));
}

TEST(bright_zero_is_maintenance)
{
	struct gaslink_xfer zero = { .command = 16 };
	struct plant *p = detector("zero_time=8");

	zero.len = from_hex("00 CA 00 01 02 00 01", zero.data);
	EQUAL(request(p, &zero), 0);
	run_samples(p, 1);
	STATE(p, "maintenance");
	CHECK(has_condition(p, "zeroing"));
	run(p, 12000);
	STATE(p, "ok");
}
