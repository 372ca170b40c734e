// SPDX-License-Identifier: BSD-2-Clause
/* No alarm is hidden, or called absent where it cannot be seen. Nor is an output that is held. */

#include "specimen.h"

TEST_MODELS(alarms_are_known_only_while_it_measures_and_has_any)
{
	struct plant *p = specimen_plant(s);

	EQUAL(knows_alarms(p), !!s->alarm[0]);
	HEALTH(p, "good");
	change(p, "inhibit=1");
	CHECK(!knows_alarms(p));
	change(p, "inhibit=0 fault=1");
	CHECK(!knows_alarms(p));
	change(p, "fault=0 mute=1");
	CHECK(!knows_alarms(p));
	HEALTH(p, "failure");
}

TEST(alarms_without_a_level_are_unknown)
{
	struct plant *p = plant_lacking("ir700", "gas=400", "code=2 register=0x18");

	CHECK(!knows_alarms(p));
	HEALTH(p, "maintenance-required");
}

TEST(ir700_of_an_unknown_range_compares_percent_with_percent)
{
	struct plant *p = plant_with("ir700",
				     "gas_id=200 gas=4500 alarm1_level=40 alarm2_level=60");

	ALARMS(p, 3);
	change(p, "gas=2500");
	ALARMS(p, 1);
	change(p, "gas=1900");
	ALARMS(p, 0);
	CHECK(knows_alarms(p));
	change(p, "gas=4500 mode=2");
	ALARMS(p, 0);
}

TEST(ir700_percent_sets_the_alarms_when_its_ppm_is_clean)
{
	ALARMS(plant_lacking("ir700", "gas=2000", "data=0000 register=0x13"), 1);
}

static void check_refused(struct plant *p)
{
	run(p, 20000);
	SAME_TEXT(conditions(p), " wrong_instrument ");
}

TEST(ir400_is_no_ir700)
{
	static const char *const keys[] = {
		"gas_id=100 unit=%LEL", "gas_id=100 unit=ppm", "gas_id=200 unit=%LEL",
	};
	struct plant *p;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(keys); i++) {
		test_case("%s", keys[i]);
		p = plant_for("ir700");
		plant_poll(p, "ir700", 1);
		sim(p, "add ir700 model_number=2104 gas=3500 %s", keys[i]);
		check_refused(p);
		EQUAL(p->at->samples, 0);
	}

	test_case("swapped in between two polls");
	p = plant_with("ir700", "");
	sim(p, "set $ model_number=2104 %s", keys[0]);
	check_refused(p);

	test_case("an IR700 that lacks one of the two registers");
	STATE(plant_lacking("ir700", "model_number=2104", "code=2 register=0x11"), "ok");
	STATE(plant_lacking("ir700", "model_number=2104", "ignore register=0x8d"), "ok");
}

TEST(bright_for_oxygen_is_known_by_its_name_or_its_unit)
{
	static const char *const spellings[] = {
		"gas_name=O2 unit=%O2", "gas_name=02 unit=%O2", "gas_name=Oxygen unit=\"Vol.-%\"",
		"gas_name=\"O2 0-25%\" unit=%V", "gas_name=\"Oxygen (O2)\" unit=%",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(spellings); i++) {
		struct plant *p;
		char keys[128];

		snprintf(keys, sizeof(keys), "%s range=25 alarm1_level=19 alarm2_level=23 gas=20.9",
			 spellings[i]);
		test_case("%s", keys);
		p = plant_with("xgard-bright", keys);
		EQUAL(channel(p, "gas")->substance, GL_O2);
		ALARMS(p, 0);
		change(p, "gas=12");
		READS(p, "gas", 12);
		ALARMS(p, 1);
	}
}

TEST(bright_for_another_gas_is_not_taken_for_oxygen_or_hydrogen)
{
	static const char *const keys[] = {
		"unit=ppm gas_name=NO2", "unit=ppm gas_name=\"Hydrogen sulfide\"",
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(keys); i++)
		EQUAL(channel(plant_with("xgard-bright", keys[i]), "gas")->substance, GL_OTHER_GAS);
}

TEST(bright_for_oxygen_in_an_inert_gas_has_rising_alarms)
{
	ALARMS(plant_with("xgard-bright",
			  "gas_name=O2 unit=%VOL range=5 alarm1_level=2 alarm2_level=4 gas=3"), 1);
	ALARMS(plant_with("xgard-bright", "gas_name=O2 unit=ppm gas=0"), 0);
}

TEST(bright_oxygen_alarm_close_to_air_clears_in_air)
{
	struct plant *p = plant_with("xgard-bright", "gas_name=O2 unit=%VOL range=25 gas=19");

	change(p, "alarm1_level=20 alarm2_level=21.5");
	ALARMS(p, 1);
	change(p, "gas=22");
	ALARMS(p, 2);
	change(p, "gas=20.9");
	ALARMS(p, 0);
}

TEST(bright_that_may_be_for_oxygen_has_unknown_alarms)
{
	struct plant *p = plant_lacking("xgard-bright", "unit=%VOL range=25 gas=12",
					"code=2 register=199");

	READS(p, "gas", 12);
	CHECK(!knows_alarms(p));
}

TEST(xgardiq_status_may_be_just_its_nine_bytes)
{
	struct plant *p = plant_lacking("xgardiq", "gas=45 packed_status=1", "code=64 command=156");

	READS(p, "gas", 45 * PPM);
	ALARMS(p, 3);
	change(p, "status.15=1");
	CHECK(has_condition(p, "sensor_changed_different_gas"));
}

static void hide_more_status(struct gaslink_xfer *xfer)
{
	xfer->status &= ~0x10;
}

TEST(xgardiq_alarm_is_seen_at_once_without_more_status)
{
	struct plant *p = plant_with("xgardiq", "");

	p->tamper = hide_more_status;
	sim(p, "set $ gas=25");
	run_samples(p, 1);
	ALARMS(p, 1);
}

static struct plant *at_address(const char *model, int address, const char *keys)
{
	struct plant *p = plant_for(model);

	test_case("%s@%d %s", model, address, keys);
	plant_poll(p, model, address);
	sim(p, "add %s@%d %s", model, address, keys);

	return p;
}

static void check_state(struct plant *p, const char *state)
{
	double value;

	run_samples(p, 1);
	STATE(p, state);
	EQUAL(read_channel(p->at, 0, &value), 0);
}

TEST(held_output_is_maintenance_with_the_value)
{
	static const struct {
		const char *model;
		int address;
		const char *keys;
	} held[] = {
		{ "hart", 0, "fixed_current=4" }, { "hart", 0, "fixed_current=4 revision=5" },
		{ "hart", 3, "fixed_current=4" }, { "xgardiq", 0, "fixed_current=4" },
		{ "xgardiq", 3, "device_status=8" }, { "xgardiq", 0, "relay_test=1" },
		{ "xgardiq", 0, "relay_test=6" }, { "ts4000h", 0, "device_status=8" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(held); i++)
		check_state(at_address(held[i].model, held[i].address, held[i].keys),
			    "maintenance");
}

TEST(held_output_of_a_multidrop_loop_is_ok)
{
	static const char *const models[] = { "xgardiq", "ts4000h", "hart" };
	struct plant *p;
	size_t i;

	for (i = 0; i < ARRAY_SIZE(models); i++) {
		check_state(at_address(models[i], 0, "loop_mode=0"), "ok");
		p = at_address(models[i], 3, "loop_mode=0");
		sim(p, "inject code=64 command=7 always");
		check_state(p, "ok");
	}
	check_state(at_address("hart", 3, "loop_mode=0 revision=5"), "ok");

	test_case("the loop mode is asked for once, and again after a change");
	p = at_address("hart", 0, "loop_mode=0");
	run(p, 30000);
	EQUAL(counter(p, "requests.7"), 1);
	change(p, "loop_mode=1 fixed_current=4 config_changed=1");
	STATE(p, "maintenance");
}
