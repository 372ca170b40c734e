// SPDX-License-Identifier: BSD-2-Clause
/* What each key of a description does, in virtual time. */

#include "described.h"

#define READ(what)		"[read]\nregisters=" what "\n"
#define GAS(label, from)	"[channel]\nlabel=" label "\ngas=CO\nunit=ppm\nfrom=" from "\n"
#define WHEN(name, from, means)	"[condition]\nname=" name "\nfrom=" from "\nmeans=" means "\n"

/* Gas in register 0, and an inhibit in register 1, each in a request of its own */
#define BASIC	"[read]\nregisters=holding 1\n[read]\nregisters=holding 0\n" \
		"[channel]\nlabel=gas\ngas=CO\nunit=ppm\nfrom=holding 0\n" \
		"[condition]\nname=inhibit\nfrom=holding 1\nmeans=inhibited\n"

/* 21.0 as a float, low word first, in %LEL */
#define EVERY_KEY	"modbus@7 unset_read_zero=1 heartbeat=4 holding.9=77 holding.1=0x41a8 " \
			"holding.2=5 holding.5=600"

TEST(described_fields_give_their_values)
{
	static const struct {
		const char *keys;
		int first, second;
		double value;
	} cases[] = {
		{ "unit=x", 0xffff, 0, 65535 },
		{ "unit=x\ntype=i16", 0xfffe, 0, -2 },
		{ "unit=x\ntype=u8", 0x1234, 0, 0x34 },
		{ "unit=x\nmask=0x0ff0", 0x1234, 0, 0x23 },
		{ "unit=x\ntype=i16\nmask=0xff00", 0xfe00, 0, 254 },
		{ "unit=x\ntype=u32", 0x0102, 0x0304, 0x01020304 },
		{ "unit=x\ntype=u32\nword_order=low-first", 0x0102, 0x0304, 0x03040102 },
		{ "unit=x\ntype=u32\nmask=0x00ffff00", 0x0102, 0x0304, 0x0203 },
		{ "unit=x\ntype=i32\nscale=0.001", 0xffff, 0xfc18, -1 },
		{ "unit=x\ntype=f32\nscale=-2\noffset=1", 0x4148, 0, -24 },
		{ "unit=x\nscale=1000000", 65535, 0, 65535e6 },
		{ "unit=x\nscale=0.333333\ndecimals=1", 2, 0, 0.7 },
		{ "unit=ppb", 1, 0, 0.0000001 },
		{ "unit=%vol\nscale=0.01", 2090, 0, 20.9 },
		{ "unit=mA\nscale=0.000331120775", 65535, 0, 21.7 },
		{ "unit=V\nscale=0.001", 24012, 0, 24012 },
		{ "unit=degC\nscale=0.01\noffset=-40", 6150, 0, 21500 },
		{ "unit=degF\nscale=0.1", 2120, 0, 100000 },
		{ "unit=K\nscale=0.01", 27315, 0, 0 },
		{ "unit=hPa\nscale=0.1", 10132, 0, 101.32 },
		{ "unit=psi\nscale=0.01", 1450, 0, 99.97398 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		char text[512], keys[64];

		test_case("%s", cases[i].keys);
		snprintf(text, sizeof(text), "%s[channel]\nlabel=x\nfrom=input 8\n%s\n",
			 BASIC READ("input 8-9"), cases[i].keys);
		snprintf(keys, sizeof(keys), "input.8=%d input.9=%d", cases[i].first,
			 cases[i].second);
		READS(plant_from_text(text, keys), "x", cases[i].value);
	}
}

TEST(described_meanings_give_their_states)
{
	static const struct {
		const char *means, *state, *health;
		int error, alarms;
	} cases[] = {
		{ "fault", "fault", "failure", EIO },
		{ "warming-up", "warming-up", "function-check", EAGAIN },
		{ "inhibited", "maintenance", "function-check", EBUSY },
		{ "maintenance", "maintenance", "function-check" },
		{ "alarm1", "ok", "good", 0, 1 },
		{ "alarm2", "ok", "good", 0, 2 },
		{ "needs-service", "ok", "maintenance-required" },
		{ "out-of-spec", "ok", "out-of-specification" },
		{ "note", "ok", "good" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct plant *p;
		char text[512];

		test_case("%s", cases[i].means);
		snprintf(text, sizeof(text), BASIC READ("input 0") WHEN("it", "input 0", "%s"),
			 cases[i].means);
		p = plant_from_text(text, "holding.0=35 input.0=0x100");
		CHECK(has_condition(p, "it"));
		STATE(p, cases[i].state);
		SAME_TEXT(health_of(p), cases[i].health);
		check_reading(__FILE__, __LINE__, p, "gas", cases[i].error, 35 * PPM, 0);
		ALARMS(p, cases[i].alarms);
	}
}

TEST(described_reads_are_sent_as_written_and_as_often_as_written)
{
	struct plant *p = plant_from_text(BASIC READ("holding 10") "every=10 s\n"
					  READ("holding 20") "every=once\n"
					  "[channel]\nlabel=slow\nfrom=holding 10\nunit=V\n"
					  "[channel]\nlabel=once\nfrom=holding 20\nunit=V\n",
					  "max_registers=1 holding.10=1 holding.20=2");

	run(p, 990000);
	WITHIN(counter(p, "reads.1"), 998, 1002);
	WITHIN(counter(p, "reads.10"), 99, 101);
	EQUAL(counter(p, "reads.20"), 1);
	READS(p, "slow", 1000);
	READS(p, "once", 2000);

	/* What comes back may be another detector. */
	change(p, "power=0 holding.20=3");
	change(p, "power=1");
	READS(p, "once", 3000);
}

/* The detector sends 0 while it is inhibited, whenever in a poll that begins or ends. */
static void sweep(const char *sections, u64 period_ms)
{
	struct plant *p = plant_from_text(sections, "holding.0=35 holding.4=35");

	gaslink_schedule_set_period(&p->at->entry, GL_MS(period_ms), p->line.now);
	guard(p, 35 * PPM);
	for (int i = 0; i < 4; i++) {
		test_case("begins after register %d, ends after register %d", i % 2, i / 2);
		sim(p, "on $ reads.%d set $ holding.0=0 holding.4=0 holding.1=1", i % 2);
		run_samples(p, 3);
		STATE(p, "maintenance");
		sim(p, "on $ reads.%d set $ holding.0=35 holding.4=35 holding.1=0", i / 2);
		run_samples(p, 3);
		READS(p, "gas", 35 * PPM);
	}
}

TEST(described_gas_is_read_before_its_status)
{
	sweep(BASIC, 1000);
	sweep(BASIC, 60000);
}

TEST(described_status_that_comes_with_one_gas_is_read_again_after_the_others)
{
	sweep(READ("holding 0-1") READ("holding 4-5") GAS("gas", "holding 4")
	      GAS("other", "holding 0") WHEN("inhibit", "holding 1", "inhibited")
	      WHEN("failed", "holding 5", "fault"), 1000);
}

TEST(described_inhibit_between_two_slow_samples_is_not_clean_air)
{
	struct plant *p = plant_from_text(BASIC, "holding.0=35");

	gaslink_schedule_set_period(&p->at->entry, GL_MS(60000), p->line.now);
	run_samples(p, 2);
	guard(p, 35 * PPM);
	sim(p, "set $ holding.0=0 holding.1=1; on $ reads.0 set $ holding.0=35 holding.1=0");
	run_samples(p, 2);
	READS(p, "gas", 35 * PPM);
}

TEST(described_status_that_is_refused_withholds_the_gas)
{
	struct plant *p = plant_from_text(BASIC, "holding.0=35");

	change(p, "unset_read_zero=0");
	SAME_TEXT(conditions(p), " request_refused ");
	REFUSES(p, "gas", EIO);
}

TEST(described_read_that_gas_does_not_need_costs_only_its_channel)
{
	struct plant *p = plant_from_text(BASIC READ("input 0") "every=once\n"
					  "[channel]\nlabel=supply\nfrom=input 0\nunit=V\n",
					  "unset_read_zero=0 holding.0=35 holding.1=0");

	READS(p, "gas", 35 * PPM);
	REFUSES(p, "supply", EIO);
	SAME_TEXT(conditions(p), " read_failed ");
	change(p, "input.0=24");
	READS(p, "supply", 24000);
	SAME_TEXT(conditions(p), " ");
}

TEST(described_sensors_fail_one_by_one_and_keep_their_alarms)
{
	struct plant *p = plant_from_text(READ("holding 0-4") GAS("a", "holding 0")
					  GAS("b", "holding 1")
					  WHEN("a_failed", "holding 2", "fault") "channel=a\n"
					  WHEN("b_warm", "holding 3", "warming-up") "channel=b\n"
					  WHEN("b_high", "holding 4", "alarm1") "channel=b\n",
					  "holding.0=1 holding.1=2 holding.2=1");

	REFUSES(p, "a", EIO);
	READS(p, "b", 2 * PPM);
	change(p, "holding.2=0 holding.4=1");
	change(p, "holding.3=1 holding.4=0");
	READS(p, "a", 1 * PPM);
	REFUSES(p, "b", EAGAIN);
	ALARMS(p, 1);
	change(p, "holding.2=1");
	STATE(p, "fault");
	change(p, "holding.2=0 holding.3=0");
	ALARMS(p, 0);
}

TEST(described_unit_follows_its_register)
{
	struct plant *p = plant_from_file("every-key.ini", EVERY_KEY);

	READS(p, "gas_lel", 21);
	change(p, "holding.2=4");
	READS(p, "gas", 21 * PPM);
	CHECK(!channel(p, "gas_lel"));
	change(p, "holding.2=6");
	REFUSES(p, "gas", EIO);
	CHECK(has_condition(p, "unknown_unit"));
}

TEST(described_none_and_nan_are_no_value)
{
	struct plant *p = plant_from_file("every-key.ini", EVERY_KEY);

	/* -999.5 */
	change(p, "holding.0=0xe000 holding.1=0xc479");
	SAME_TEXT(conditions(p), " no_value ");
	REFUSES(p, "gas_lel", EIO);
	READS(p, "temp", -2500);
	change(p, "holding.0=0 holding.1=0x7fc0");
	REFUSES(p, "gas_lel", EIO);
}

TEST(described_lists_of_values)
{
	struct plant *p = plant_from_file("every-key.ini", EVERY_KEY);

	for (int value = 0; value <= 20; value++) {
		test_case("%d", value);
		sim(p, "set $ holding.3=%d input.17=%d", value, value % 16 << 4 | 0x0f);
		run(p, 4000);
		EQUAL(has_condition(p, "inhibit"), value == 2 || (value >= 11 && value <= 19));
		EQUAL(has_condition(p, "cold"), value % 16 > 1);
		check_reading(__FILE__, __LINE__, p, "temp", value % 16 > 1 ? EAGAIN : 0, -2500, 0);
	}
}

TEST(described_levels_have_direction_and_hysteresis)
{
	static const struct { int high_word, alarms; } steps[] = {
		{ 0x419d, 0 }, { 0x419c, 1 },	/* 19.625, 19.5 */
		{ 0x41a0, 1 }, { 0x41a1, 0 },	/* 20, 20.125 */
		{ 0x426f, 0 }, { 0x4270, 2 },	/* 59.75, 60 */
		{ 0x7fc0, 2 }, { 0x426f, 0 },	/* NaN, 59.75 */
	};
	struct plant *p = plant_from_file("every-key.ini", EVERY_KEY);

	for (size_t i = 0; i < ARRAY_SIZE(steps); i++) {
		test_case("step %zu", i);
		sim(p, "set $ holding.1=%d", steps[i].high_word);
		run_samples(p, 2);
		ALARMS(p, steps[i].alarms);
	}
}

TEST(described_level_in_a_register_counts_as_the_main_channel_does)
{
	struct plant *p = plant_from_text(BASIC READ("input 0")
					  "[alarm]\nnumber=2\nfrom=input 0\n", "input.0=250");

	EQUAL(lround(level_of(p, 1) / PPM), 250);
	CHECK(knows_alarms(p));

	p = plant_from_text(READ("input 0") READ("holding 0-1") GAS("gas", "holding 0")
			    "scale=0.1\n" WHEN("failed", "holding 1", "fault")
			    "[alarm]\nnumber=2\nfrom=input 0\n", "input.0=250 holding.0=250");
	EQUAL(lround(level_of(p, 1) / PPM), 25);
	ALARMS(p, 2);
	change(p, "unset_read_zero=0 holding.1=0 input.0=none holding.0=0");
	SAME_TEXT(conditions(p), " alarm2 alarm_levels_unknown read_failed ");
}

TEST(described_heartbeat_that_stops_is_a_fault)
{
	struct plant *p = plant_from_file("every-key.ini", EVERY_KEY);

	run(p, 100000);
	sim(p, "set $ heartbeat_stopped=1");
	run(p, 13000);
	READS(p, "gas_lel", 21);
	run(p, 4000);
	SAME_TEXT(conditions(p), " heartbeat_stopped ");
	REFUSES(p, "gas_lel", EIO);

	change(p, "power=0");
	change(p, "power=1");
	REFUSES(p, "gas_lel", EIO);
	change(p, "heartbeat_stopped=0");
	READS(p, "gas_lel", 21);
}

TEST(described_identity_keeps_other_instruments_out)
{
	struct plant *p = plant_from_file("every-key.ini", EVERY_KEY " holding.9=90");

	SAME_TEXT(conditions(p), " wrong_instrument ");
	change(p, "holding.9=89");
	READS(p, "gas_lel", 21);

	p = plant_from_text(BASIC "[identity]\nfrom=holding 1\nmask=0xff00\nis=0\n", "");
	STATE(p, "ok");
	change(p, "holding.1=0x100");
	SAME_TEXT(conditions(p), " wrong_instrument ");
}

TEST(described_hart_builds_on_model_hart)
{
	for (int revision = 5; revision <= 7; revision++) {
		struct plant *p;
		char keys[64];

		test_case("revision %d", revision);
		snprintf(keys, sizeof(keys), "hart revision=%d sv=2.5 sv_unit=139", revision);
		p = plant_from_file("hart.ini", keys);
		run(p, 20000);
		CHECK(channel(p, "gas") == p->at->layout.chan);
		READS(p, "gas", 2.5 * PPM);
		READS(p, "pv", 21500);
		READS(p, "tv", 24000);
		CHECK(channel(p, "loop_current") && *p->at->meter.sample.serial);

		change(p, "device_status=0x80 sv=10");
		SAME_TEXT(conditions(p), " alarm1 malfunction ");
		READS(p, "gas", 10 * PPM);
		change(p, "device_status=0 sv=0 status.1=4");
		ALARMS(p, 2);
		change(p, "status.2=1");
		REFUSES(p, "gas", EIO);
		REFUSES(p, "sv", EIO);
	}
}

TEST(described_hart_variable_keeps_its_own_unit_if_it_has_one)
{
	struct plant *p = plant_from_file("hart.ini", "hart sv=2.5 sv_unit=161");

	READS(p, "gas_lel", 2.5);
	change(p, "sv_unit=240");
	READS(p, "gas", 2.5 * PPM);
	change(p, "sv_status=0");
	REFUSES(p, "gas", EIO);
	change(p, "sv_status=0x80");
	REFUSES(p, "gas", EBUSY);
}

TEST(described_hart_status_that_is_too_short_is_a_fault_with_its_alarm)
{
	struct plant *p = plant_from_file("hart.ini", "hart status_length=2 status.1=1");

	STATE(p, "fault");
	ALARMS(p, 2);
}

TEST(described_hart_asks_for_its_maker_and_device_type)
{
	SAME_TEXT(conditions(plant_from_file("hart.ini", "hart manufacturer=17")),
		  " wrong_instrument ");
	SAME_TEXT(conditions(plant_from_file("hart.ini", "hart device_type=0xf902")),
		  " wrong_instrument ");
}

TEST(described_ir700_agrees_with_the_built_in_model)
{
	static const char *const walk[] = {
		"gas=412", "gas=0", "gas=-20", "gas=1499", "gas=1500", "gas=2999", "gas=3000",
		"gas=4999", "fault=1", "gas=100", "fault=0", "inhibit=1", "inhibit=0",
		"beam_block=80", "beam_block=100", "beam_block=0", "gas=2000", "power=0",
		"warmup_time=30 power=1", "gas=400", "mode=0x0002", "mode=0x0004", "mode=0x0008",
		"mode=0x0010", "mode=0x0020", "mode=0x0200", "mode=0x0210", "mode=0x0400",
		"mode=0x8000", "mode=1", "errors=0x0002", "errors=0x0020", "errors=0x0200",
		"errors=0x8000", "errors=0",
	};
	struct plant *own = plant_for("ir700"), *described = plant_from_file("ir700.ini", "ir700");
	unsigned int states = 0;

	plant_poll(own, "ir700", 1);
	sim(own, "add ir700");
	for (size_t i = 0; i < ARRAY_SIZE(walk); i++) {
		double value;
		int error;

		test_case("%s", walk[i]);
		sim(own, "set $ %s", walk[i]);
		sim(described, "set $ %s", walk[i]);
		run(own, 17000);
		run(described, 17000);

		error = read_channel(own->at, 0, &value);
		STATE(described, state_of(own->at));
		check_reading(__FILE__, __LINE__, described, "gas", error, value, 0);
		ALARMS(described, own->at->meter.sample.alarms);
		states |= BIT(own->at->meter.sample.state);
	}
	EQUAL(states, GENMASK(GL_OFFLINE, GL_OK));
}
