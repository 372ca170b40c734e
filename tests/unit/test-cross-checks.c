// SPDX-License-Identifier: BSD-2-Clause
/*
 * An instrument's numbers disagree, or are impossible: the gas is withheld and
 * the alarms stay. Numbers that only look so cost no measurement.
 */

#include "plant.h"

#define CO_BRIGHT	"gas_name=CO unit=ppm range=1000 alarm1_level=30 alarm2_level=100 "
#define O2_BRIGHT	"gas_name=O2 unit=%VOL range=25 alarm1_level=19 alarm2_level=23 "
#define O2_TS4000H	"sensor=1 alarm1_level=78 alarm2_level=70 "
#define O2_XGARDIQ	"sensor=oxygen gas_name=O2 unit=%vol range=25 alarm1_falling=1 " \
			"alarm1_level=19.5 alarm2_level=23.5 "
#define LEL_HART	"pv_unit=161 "

/**
 * struct input - an instrument
 * @model: its kind
 * @keys: gassim's
 * @faults: what gassim does to its replies, or NULL
 * @gas: the value that it has to give, in IIO's unit
 */
struct input {
	const char *model;
	const char *keys;
	const char *faults;
	double gas;
};

/* Its first sample, as for "gasctl read gas", or with @whole as for the driver. */
static struct plant *first_sample(const struct input *input, bool whole)
{
	struct plant *p = plant_for(input->model);
	u8 address = gaslink_model_find(input->model)->address;

	test_case("%s %s %s%s", input->model, input->keys, input->faults ?: "",
		  whole ? "" : ", gas only");
	plant_poll(p, input->model, address)->meter.ignored = whole ? 0 : (u16)~BIT(0);
	sim(p, "add %s %s", input->model, input->keys);
	if (input->faults)
		sim(p, "inject %s always", input->faults);
	run_samples(p, 1);

	return p;
}

static void no_gas(struct plant *p)
{
	double value;

	if (!read_channel(p->at, 0, &value))
		FAIL("%g was delivered; %s:%s", value, state_of(p->at), conditions(p));
	CHECK(!knows_alarms(p));
}

static void check_withheld(const struct input *inputs, size_t count, const char *condition)
{
	size_t i;

	for (i = 0; i < 2 * count; i++) {
		struct plant *p = first_sample(&inputs[i / 2], i % 2);

		no_gas(p);
		p->watch = no_gas;
		run(p, 20000);
		if (!has_condition(p, condition))
			FAIL("%s is not among%s", condition, conditions(p));
		STATE(p, strstr(inputs[i / 2].keys, "inhibit=1") ? "maintenance" : "fault");
	}
}

TEST(disagreeing_failure_current_withholds_the_gas)
{
	static const struct input inputs[] = {
		{ "xgard-bright", "loop_current=1" },
		{ "xgard-bright", "loop_current=1 multi_value=1" },
		{ "xgard-bright", "loop_current=0" },
		{ "xgard-bright", "loop_current=3.5" },
		{ "xgard-bright", "loop_current=2 gas=50" },
		{ "xgard-bright", "gas=25 gas_mirrors_output=0 fault=1" },
		{ "xgard-bright", O2_BRIGHT "gas=21 loop_current=1" },
		{ "xgardiq", "loop_current=1" },
		{ "ts4000h", "loop_current=1.25" },
		{ "ts4000h", O2_TS4000H "gas=21 loop_current=3.5" },
		{ "hart", LEL_HART "pv=0 loop_current=1" },
		{ "ir700", "gas=400 loop_current=1.5" },
		{ "ir700", "gas=2000 beam_block=80 partial_block_blinds=1" },
	};

	check_withheld(inputs, ARRAY_SIZE(inputs), "values_disagree");
}

TEST(disagreeing_high_current_withholds_clean_air)
{
	static const struct input inputs[] = {
		{ "xgard-bright", "loop_current=12" },
		{ "xgard-bright", "loop_current=22 gas=1 multi_value=1" },
		{ "xgardiq", "loop_current=12" },
		{ "ts4000h", "loop_current=12" },
		{ "hart", LEL_HART "pv=0 loop_current=12" },
		{ "hart", "pv_unit=139 pv=2 loop_current=16 revision=5" },
		{ "ir700", "loop_current=12" },
		{ "ir700", "gas_id=200 gas=10 loop_current=12" },
	};

	check_withheld(inputs, ARRAY_SIZE(inputs), "values_disagree");
}

TEST(disagreeing_low_current_withholds_oxygen)
{
	static const struct input inputs[] = {
		{ "xgard-bright", O2_BRIGHT "gas=21 loop_current=11.7" },
		{ "ts4000h", O2_TS4000H "gas=21 loop_current=10.4" },
		{ "xgardiq", O2_XGARDIQ "gas=21 loop_current=10" },
	};

	check_withheld(inputs, ARRAY_SIZE(inputs), "values_disagree");
}

TEST(disagreeing_second_gas_withholds_the_first)
{
	static const struct input inputs[] = {
		{ "xgardiq", "gas=40 inhibit=1 inhibit_holds_pv=1" },
		{ "xgardiq", O2_XGARDIQ "gas=18 inhibit=1 inhibit_holds_pv=1" },
		{ "xgardiq", "range=5 gas=2 inhibit=1 inhibit_holds_pv=1" },
		{ "xgardiq", "unit=%LEL gas_unsuppressed=15" },
		{ "xgardiq", "gas=60 gas_unsuppressed=0" },
		{ "xgardiq", "gas_unsuppressed=40", "code=64 command=131" },
		{ "ts4000h", "gas=35 ppm_as_integer=1" },
		{ "ts4000h", "sensor=3 gas=2 ppm_as_integer=1" },
		/* 5 and 350 ppm, at 35 % of 100 ppm */
		{ "ts4000h", "gas=35", "data=40A00000 at=18 command=163" },
		{ "ts4000h", "gas=35", "data=43AF0000 at=18 command=163" },
		{ "ts4000h", "gas=35", "data=42A00000 at=18 command=163" },
		/* 40 % of the range */
		{ "hart", LEL_HART "pv=0 loop_mode=0", "data=42200000 at=4 command=2" },
		{ "ir700", "gas=2000", "data=0000 register=0x13" },
		{ "ir700", "gas=200", "data=0000 register=0x13" },
		{ "ir700", "gas=4000", "data=0000 register=0x0e" },
	};

	check_withheld(inputs, ARRAY_SIZE(inputs), "values_disagree");
}

TEST(disagreeing_supply_withholds_the_gas)
{
	/* The TV of command 3 is 0 V. */
	static const struct input inputs[] = { { "xgardiq", "", "data=00000000 at=15 command=3" } };
	struct plant *p = plant_with("xgard-bright", "gas=5");

	check_withheld(inputs, ARRAY_SIZE(inputs), "values_disagree");
	change(p, "supply=0.2");
	REFUSES(p, "gas_lel", EIO);
	change(p, "supply=24");
	READS(p, "gas_lel", 5);
}

static void blank_bench(struct gaslink_xfer *xfer)
{
	size_t i;

	for (i = 0; (xfer->command == 0x31 || xfer->command == 0x4b) && i < xfer->reply_len; i++)
		xfer->reply[i] &= 0xf0;
}

TEST(disagreeing_cell_at_0_k_withholds_every_gas)
{
	struct plant *p = plant_with("7911", "hexane=50");

	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	guard(p, 50 * PPM);
	p->tamper = blank_bench;
	run(p, 5000);
	CHECK(has_condition(p, "values_disagree"));
	REFUSES(p, "o2", EIO);

	test_case("nitrogen");
	READS(plant_with("7911", "o2=0"), "o2", 0);
}

TEST(impossible_gas_is_withheld)
{
	static const struct input inputs[] = {
		{ "xgardiq", O2_XGARDIQ "gas=150" },
		{ "xgardiq", "unit=%LEL gas=1e9" },
		{ "xgard-bright", "gas=1e9" },
		{ "xgard-bright", O2_BRIGHT "gas=120" },
		{ "ts4000h", "gas=-60" },
		{ "hart", LEL_HART "pv=1e9" },
		{ "hart", LEL_HART "pv=-80" },
		{ "hart", "pv_unit=149 pv=-50" },
		{ "ir700", "gas=2000 ppm_low_first=1" },
		{ "ir700", "gas=-100 negative_gas=sign-bit" },
	};
	struct plant *p = plant_with("xgard-bright", "gas=1e9");

	ALARMS(p, 3);
	check_withheld(inputs, ARRAY_SIZE(inputs), "value_impossible");
}

TEST(impossible_gas_of_a_bench_costs_only_its_channel)
{
	/* 40000 ppm of propane, which 16 signed bits make -25536. */
	struct plant *p = plant_with("7911", "co2=14 propane=-25536");

	REFUSES(p, "propane", EIO);
	READS(p, "co2", 14);
	HEALTH(p, "out-of-specification");
}

static void always_served(struct plant *p)
{
	double value;

	if (read_channel(p->at, 0, &value))
		FAIL("at %.1f s gas is withheld; %s:%s", p->line.now / 1e9, state_of(p->at),
		     conditions(p));
}

TEST(real_gas_is_no_disagreement)
{
	static const struct input inputs[] = {
		/* Multidrop, and an output that is not wired */
		{ "xgardiq", "gas=15 loop_mode=0", NULL, 15 * PPM },
		{ "ts4000h", O2_TS4000H "gas=21 loop_mode=0", NULL, 21 },
		{ "hart", LEL_HART "pv=80 loop_mode=0", NULL, 80 },
		{ "xgard-bright", O2_BRIGHT "gas=21 loop_current=4", NULL, 21 },
		{ "xgard-bright", "gas=50 loop_current=0", NULL, 50 },
		{ "ir700", "gas=2000 loop_current=4", NULL, 2000 * PPM },
		/* Over the range */
		{ "xgardiq", "gas=180", NULL, 180 * PPM },
		{ "ts4000h", "gas=400", NULL, 400 * PPM },
		{ "ts4000h", "gas=300", "data=2C at=17 command=163", 300 * PPM },
		{ "ts4000h", "gas=150", "data=64 at=17 command=163", 150 * PPM },
		{ "xgard-bright", "gas=130 loop_current=22", NULL, 130 },
		{ "ir700", "gas=90000", NULL, 9 },
		{ "hart", LEL_HART "pv=5000", NULL, 5000 },
		/* Outputs and scales that are ranged otherwise */
		{ "xgardiq", "gas=4 upper_range=5", NULL, 4 * PPM },
		{ "xgard-bright", "gas=10 loop_current=12", NULL, 10 },
		{ "hart", LEL_HART "pv=0 lower_range=100 upper_range=0", NULL, 0 },
		{ "hart", LEL_HART "pv=0 lower_range=-50", NULL, 0 },
		{ "ts4000h", "sensor=14 gas=10", "data=00000064 at=2 command=165", 10 * PPM },
		/* Zero suppression, a cross calibration, a zero that has drifted */
		{ "xgardiq", "gas=2.5 suppression=heavy", NULL, 0 },
		{ "xgardiq", "range=1000 gas=25 suppression=heavy", NULL, 0 },
		{ "xgardiq", "gas=50 cross_gases=2 cross_gas=2", NULL, 50 * PPM },
		{ "xgardiq", "gas=-1 upper_range=10", NULL, -1 * PPM },
		{ "xgard-bright", "gas=-4", NULL, -4 },
		{ "ir700", "gas=-100 negative_gas=byte", NULL, -100 * PPM },
		/* A warning has a current of its own, and so may dirty optics. */
		{ "xgardiq", "calibration_due=1", NULL, 0 },
		{ "ir700", "gas=400 beam_block=80 loop_current=2", NULL, 400 * PPM },
		/* A damping of 10 s, and a device that measures no gas */
		{ "hart", LEL_HART "pv=0 loop_current=12", "data=41200000 at=11 command=15", 0 },
		{ "hart", "pv=0 loop_current=12", NULL, 0 },
	};
	size_t i;

	for (i = 0; i < 2 * ARRAY_SIZE(inputs); i++) {
		struct plant *p = first_sample(&inputs[i / 2], i % 2);

		guard(p, inputs[i / 2].gas);
		p->watch = always_served;
		run(p, 10000);
		STATE(p, "ok");
	}
}

TEST(gas_past_the_range_is_out_of_specification)
{
	static const struct input inputs[] = {
		{ "xgardiq", "gas=101" }, { "ts4000h", O2_TS4000H "gas=31" },
		{ "hart", LEL_HART "pv=101" }, { "7911", "co=16" }, { "xgard-bright", "gas=101" },
		{ "ir700", "gas=5100" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(inputs); i++) {
		struct plant *p = first_sample(&inputs[i], true);

		CHECK(has_condition(p, "over_range"));
		HEALTH(p, "out-of-specification");
	}
	CHECK(has_condition(plant_with("ts4000h", "sensor=1 gas=40"), "value_clipped"));
}

static void leak(const char *model, const char *keys, const char *faults, const char *gas)
{
	struct plant *p = plant_lacking(model, keys, faults);
	int ms;

	test_case("%s %s", model, keys);
	p->watch = always_served;
	for (ms = 0; ms < 2000; ms += 37) {
		sim(p, "after %.3f set $ %s=90; after %.3f set $ %s=0", ms / 1e3, gas,
		    5 + ms / 700.0, gas);
		run(p, 15000);
	}
}

TEST(fast_change_between_two_replies_is_no_disagreement)
{
	leak("xgard-bright", "", NULL, "gas");
	leak("hart", LEL_HART, NULL, "pv");
	leak("xgardiq", "current_delay=2", NULL, "gas");
	/* A damping of 1 s */
	leak("hart", LEL_HART "revision=5 current_delay=2", "data=3F800000 at=11 command=15", "pv");
}

static void alarms_stay(struct plant *p)
{
	ALARMS(p, 3);
}

static void lose_the_gas(const char *model, const char *keys, double gas, const char *begin,
			 const char *end)
{
	struct plant *p = plant_with(model, keys);
	int ms;

	guard(p, gas);
	p->watch = alarms_stay;
	for (ms = 0; ms < 1000; ms += 61) {
		test_case("%s: %s at %d ms", keys, begin, ms);
		gaslink_schedule_set_period(&p->at->entry, ms % 2 ? 1 : NSEC_PER_SEC, p->line.now);
		sim(p, "after %.3f %s", ms / 1e3, begin);
		run(p, 10000);
		no_gas(p);
		sim(p, "%s", end);
		run(p, 10000);
		always_served(p);
		STATE(p, "ok");
	}
}

TEST(disagreeing_gas_never_clears_an_alarm)
{
	lose_the_gas("xgard-bright", "gas=60 loop_current=13.6", 60, "set $ gas=0", "set $ gas=60");
	lose_the_gas("xgard-bright", CO_BRIGHT "gas=100 gas_mirrors_output=0", 100 * PPM,
		     "set $ fault=1", "set $ fault=0");
	lose_the_gas("ir700", "gas=4000", 4000 * PPM, "inject data=0000 register=0x13 always",
		     "inject none");
	lose_the_gas("xgardiq", "gas=50 inhibit_holds_pv=1", 50 * PPM, "set $ inhibit=1",
		     "set $ inhibit=0");
}

TEST(bright_that_restarts_with_every_register_0_keeps_its_alarms)
{
	static const char *const keys[] = {
		CO_BRIGHT "gas=150 init_all_zero=1", CO_BRIGHT "gas=150 init_in_100=1",
		CO_BRIGHT "gas=150 init_all_zero=1 multi_value=1",
		CO_BRIGHT "gas=150 init_all_zero=1 base=998",
	};
	struct plant *p;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(keys); i++)
		lose_the_gas("xgard-bright", keys[i], 150 * PPM, "set $ initialising=1",
			     "set $ initialising=0");

	test_case("after an outage");
	p = plant_with("xgard-bright", keys[0]);
	p->watch = alarms_stay;
	change(p, "mute=1");
	change(p, "mute=0 initialising=1");
	STATE(p, "warming-up");
	REFUSES(p, "supply", EAGAIN);
}

TEST(bright_that_is_first_met_with_every_register_0_is_warming_up)
{
	struct plant *p = plant_with("xgard-bright", "gas=5 base=998 init_in_100=1 initialising=1");

	STATE(p, "warming-up");
	change(p, "initialising=0");
	READS(p, "gas_lel", 5);

	test_case("a device that shows no sign of being one");
	p = plant_for("xgard-bright");
	plant_poll(p, "xgard-bright", 1);
	sim(p, "add xgard-bright name=Other supply=0");
	run(p, 5000);
	SAME_TEXT(conditions(p), " wrong_instrument ");
}

TEST(hart_one_huge_reply_costs_no_resolution)
{
	static const struct {
		const char *keys;
		double pv;
	} devices[] = {
		{ LEL_HART "pv=25.125", 25.125 }, { "pv_unit=139 pv=25.125", 25.125 * PPM },
		{ "pv_unit=12 pv=25.125", 25.125 }, { "pv_unit=57 pv=25.125", 25.125 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(devices); i++) {
		struct plant *p = plant_with("hart", devices[i].keys);

		test_case("%s", devices[i].keys);
		guard(p, devices[i].pv);
		/* 1e9, in the first slot */
		sim(p, "inject data=4E6E6B28 at=4 command=9");
		run(p, 10000);
		READS(p, "pv", devices[i].pv);
		sim(p, "restart $");
		run(p, 30000);
		READS(p, "pv", devices[i].pv);
		EQUAL(p->at->registrations, 1);
	}
}

TEST(hart_resolution_returns_when_a_huge_value_has_gone)
{
	struct plant *p = plant_with("hart", "pv_unit=12 pv=25.125 sv_unit=41 sv=3e12");
	int exponent = (int)channel(p, "pv")->exponent;

	change(p, "pv=1e9");
	READS(p, "pv", 1e9);
	change(p, "pv=25.125 sv=0.5");
	CHECK(channel(p, "pv")->exponent == exponent);
	READS(p, "pv", 25.125);
	WITHIN(channel(p, "sv")->exponent, -9, -4);
}
