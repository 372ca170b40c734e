// SPDX-License-Identifier: BSD-2-Clause
/* The IR700's channels, and the traps in its manual. */

#include "plant.h"
#include "random.h"

TEST(ir700_channels)
{
	struct plant *p = plant_with("ir700", "gas=-450 beam_block=17 loop_current=3.875");

	READS(p, "gas", -450 * PPM);
	READS(p, "beam_block", 17);
	READS_ABOUT(p, "loop_current", 3.875, 21.7 / 65535);
	EQUAL(channel(p, "gas")->substance, GL_CO2);
	change(p, "gas=70000");
	READS(p, "gas", 7);
}

TEST(ir700_is_asked_for_one_register_and_never_for_0x2d)
{
	struct plant *p = plant_with("ir700", "firmware_version=B2");

	run(p, 300000);
	SAME_TEXT(p->at->meter.sample.firmware, "B2");
	EQUAL(counter(p, "reads.0x2d"), 0);
	CHECK(counter(p, "reads.0x13") > 290);
	SAME_TEXT(sim(p, "get line bad_requests"), "0");
}

TEST(ir700_may_call_itself_2104)
{
	STATE(plant_with("ir700", "model_number=2104"), "ok");
	STATE(plant_with("ir700", "model_number=700"), "ok");
}

TEST(ir700_range_comes_from_the_gas_id)
{
	static const int ranges[][2] = {
		{ 126, 5000 }, { 128, 2000 }, { 129, 10000 }, { 130, 30000 }, { 131, 50000 },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(ranges); i++) {
		struct plant *p;
		char keys[64];

		snprintf(keys, sizeof(keys), "gas_id=%d gas=%d", ranges[i][0], ranges[i][1] - 77);
		p = plant_with("ir700", keys);
		EQUAL(lround(level_of(p, 0) / PPM), ranges[i][1] * 30 / 100);
		READS(p, "gas", (ranges[i][1] - 77) * PPM);
	}
}

TEST(ir700_without_beam_block_has_no_such_channel)
{
	struct plant *p = plant_with("ir700", "has_beam_block=0");

	run(p, 60000);
	CHECK(!channel(p, "beam_block"));
	STATE(p, "ok");
	EQUAL(counter(p, "reads.0x54") <= 1, true);
}

static int middle;
static u32 toggle;
static u64 seed;

/* Puts a value just below or above @middle into each reply, and hides the gas id. */
static void hover(struct gaslink_xfer *xfer)
{
	int ppm = middle + ((seed ? random_u32(&seed) : ++toggle) % 2 ? 3 : -3);
	int reg = get_unaligned_be16(xfer->data);

	if (reg == 0x12 || reg == 0x13)
		put_unaligned_be16(reg == 0x12 ? (u32)ppm >> 16 : (u32)ppm, xfer->reply + 1);
}

static void hover_in_an_unknown_range(struct gaslink_xfer *xfer)
{
	hover(xfer);
	if (get_unaligned_be16(xfer->data) == 0x8d)
		put_unaligned_be16(200, xfer->reply + 1);
}

/* Returns how many of 500 samples were too high. None may be too low. */
static int torn(int ppm, void (*tamper)(struct gaslink_xfer *xfer), bool at_random)
{
	struct plant *p = plant_with("ir700", "");
	int i, high = 0;

	test_case("about %d ppm", ppm);
	middle = ppm;
	seed = at_random;
	p->tamper = tamper;
	sim(p, "set $ gas=%d", ppm);
	run(p, 20000);
	for (i = 0; i < 500; i++) {
		double value;

		run_samples(p, 1);
		if (read_channel(p->at, 0, &value))
			continue;
		CHECK(value / PPM > ppm - 4);
		high += value / PPM > ppm + 4;
	}

	return high;
}

TEST(ir700_value_is_never_torn_around_zero)
{
	EQUAL(torn(0, hover, false), 0);
	EQUAL(torn(0, hover, true), 0);
	EQUAL(torn(0, hover_in_an_unknown_range, true), 0);
}

TEST(ir700_value_is_never_torn_into_clean_air_at_65536_ppm)
{
	EQUAL(torn(65536, hover, false), 0);
	EQUAL(torn(65536, hover, true), 0);
	EQUAL(torn(65536, hover_in_an_unknown_range, true), 0);
}

TEST(ir700_value_is_never_torn_as_it_climbs)
{
	int start;

	for (start = 64000; start < 65536; start += 100) {
		struct plant *p = plant_with("ir700", "");

		test_case("from %d", start);
		sim(p, "set $ gas=%d", start);
		run_samples(p, 1);
		sim(p, "set $ gas_step=200");
		run_samples(p, 1);
		READS_ABOUT(p, "gas", (start + 2000) * PPM, 2000 * PPM);
	}
}

/* The gas is low enough that the loop current does not contradict a reading of 0. */
static void end_warm_up_between_two_reads(struct plant *p)
{
	guard(p, 200 * PPM);
	run_samples(p, 2);
	sim(p, "set $ warmup=inf; on $ reads.0x0e set $ warmup=0");
	run_samples(p, 2);
	READS(p, "gas", 200 * PPM);
}

TEST(ir700_warm_up_that_ends_between_two_reads_is_not_clean_air)
{
	struct plant *p = plant_with("ir700", "gas=200");
	int address;

	gaslink_schedule_set_period(&p->at->entry, 11 * NSEC_PER_SEC, p->line.now);
	end_warm_up_between_two_reads(p);

	test_case("on a full line");
	p = plant_with("ir700", "gas=200");
	for (address = 2; address <= PLANT_INSTRUMENTS; address++) {
		plant_poll(p, "ir700", address);
		sim(p, "add ir700@%d", address);
	}
	run(p, 120000);
	end_warm_up_between_two_reads(p);
}

TEST(ir700_in_no_known_mode_is_a_fault)
{
	struct plant *p = plant_with("ir700", "mode=0");

	REFUSES(p, "gas", EIO);
	CHECK(has_condition(p, "unknown_mode"));
}

TEST(ir700_may_take_200_ms_to_answer)
{
	struct plant *p = plant_with("ir700", "turnaround=200");

	run(p, 30000);
	STATE(p, "ok");
	EQUAL(p->line.link.counters.timeouts, 0);
}
