// SPDX-License-Identifier: BSD-2-Clause
/* Several instruments on a line: fair turns, back-off, and what the line can carry. */

#include "plant.h"

/* Polls addresses 1 to @count, of which the first @working exist. */
static struct plant *crowd(const char *model, int count, int working, u64 period)
{
	struct plant *p = plant_for(model);
	int i;

	for (i = 1; i <= count; i++) {
		gaslink_schedule_set_period(&plant_poll(p, model, i)->entry, period, p->line.now);
		if (i <= working)
			sim(p, "add %s@%d gas=%d", model, i, i);
	}
	sim(p, "set line strict=1");

	return p;
}

static struct plant *brights_with_block_reads(int count)
{
	struct plant *p = crowd("xgard-bright", count, count, NSEC_PER_SEC);

	while (count)
		sim(p, "set @%d multi_value=1", count--);

	return p;
}

static void count_afresh(struct plant *p)
{
	struct instrument *inst;

	for (inst = p->at; inst < p->at + p->count; inst++) {
		inst->samples = 0;
		inst->turns = 0;
		inst->line_time = 0;
		inst->longest_gap = 0;
	}
}

/* Each has its address for a gas level. */
static void each_has_its_own_gas(struct plant *p)
{
	int i;

	for (i = 0; i < p->count; i++) {
		struct instrument *inst = &p->at[i];
		double value, unit = inst->layout.chan[0].kind == GL_CONCENTRATION ? PPM : 1;

		if (!inst->registrations)
			continue;
		test_case("address %d", i + 1);
		EQUAL(read_channel(inst, 0, &value), 0);
		EQUAL(lround(value / unit), i + 1);
	}
}

static void served_evenly(const char *model, int count)
{
	struct plant *p = crowd(model, count, count, NSEC_PER_SEC);
	int i;

	run(p, 300000);
	count_afresh(p);
	p->watch = each_has_its_own_gas;
	run(p, 300000);
	for (i = 0; i < count; i++)
		WITHIN(p->at[i].samples, max_t(int, 10, p->at->samples - 1), p->at->samples + 1);
	printf("# a sample of each every %.1f s\n", 300.0 / p->at->samples);
}

TEST(full_line_of_32_xgard_brights_is_served_evenly)
{
	served_evenly("xgard-bright", 32);
}

TEST(full_line_of_32_ir700s_is_served_evenly)
{
	served_evenly("ir700", 32);
}

TEST(full_loop_of_15_xgardiqs_is_served_evenly)
{
	served_evenly("xgardiq", 15);
}

static void sampled_each_second(struct plant *p)
{
	u64 longest = 0;
	int i;

	run(p, 60000);
	count_afresh(p);
	run(p, 600000);
	for (i = 0; i < p->count; i++) {
		WITHIN(p->at[i].samples, 599, 601);
		longest = max_t(u64, longest, p->at[i].longest_gap);
	}
	printf("# at most %.2f s apart\n", longest / 1e9);
	WITHIN(longest, 0, GL_MS(2000));
}

TEST(eight_xgard_brights_are_sampled_each_second)
{
	sampled_each_second(brights_with_block_reads(8));
}

TEST(three_xgard_brights_are_sampled_each_second_without_block_reads)
{
	sampled_each_second(crowd("xgard-bright", 3, 3, NSEC_PER_SEC));
}

static double flat_out(const char *model, const char *keys)
{
	struct plant *p = plant_with(model, keys);
	double rate;

	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	run(p, 30000);
	count_afresh(p);
	run(p, 240000);
	rate = p->at->samples / 240.0;
	printf("# %s %s: %.2f samples a second\n", model, keys, rate);

	return rate;
}

TEST(flat_out_asks_for_little_but_gas)
{
	CHECK(flat_out("7911", "turnaround=0") >= 21);
	CHECK(flat_out("7911", "turnaround=5") >= 19);
	CHECK(flat_out("7911", "turnaround=10") >= 17);
	CHECK(flat_out("xgardiq", "turnaround=50") >= 1.9);
}

TEST(wanted_channels_come_with_every_sample)
{
	struct plant *p = plant_with("xgardiq", "");
	int i;

	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	p->at->meter.wanted = BIT(3) | BIT(4);
	for (i = 0; i < 5; i++) {
		sim(p, "set $ supply=%d sensor_temp=%d", 20 + i, i);
		run_samples(p, 1);
		READS(p, "supply", (20 + i) * 1000);
		READS(p, "sensor_temp", i * 1000);
	}
}

TEST(greedy_instrument_leaves_the_others_their_rates)
{
	struct plant *p = brights_with_block_reads(3);

	gaslink_schedule_set_period(&p->at[0].entry, 0, p->line.now);
	gaslink_schedule_set_period(&p->at[2].entry, 5 * NSEC_PER_SEC, p->line.now);
	run(p, 30000);
	count_afresh(p);
	run(p, 100000);
	WITHIN(p->at[0].samples, 700, 1100);
	WITHIN(p->at[1].samples, 99, 101);
	WITHIN(p->at[2].samples, 19, 21);
}

TEST(offline_instrument_is_probed_at_growing_intervals_with_one_try)
{
	struct plant *p = crowd("ir700", 1, 0, NSEC_PER_SEC);
	int i;

	for (i = 0; i < 6; i++) {
		u64 requests = p->line.link.counters.requests;

		while (p->at->turns == i)
			run(p, 1);
		EQUAL(p->line.link.counters.requests - requests, i ? 1 : 3);
		EQUAL(p->at->entry.due - p->line.now, NSEC_PER_SEC << min_t(int, i, 2));
	}
}

static void half_offline(const char *model, int count)
{
	struct plant *p = crowd(model, count, count / 2, 1);
	u64 working = 0;
	int i;

	run(p, 200000);
	count_afresh(p);
	p->watch = each_has_its_own_gas;
	run(p, 600000);
	for (i = 0; i < count; i++) {
		CHECK(p->at[i].turns >= 5);
		working += i < count / 2 ? p->at[i].line_time : 0;
	}
	printf("# %s: working instruments have %.1f %% of the line\n", model, working / 6e9);
	CHECK(working > GL_MS(540000));

	p->watch = NULL;
	sim(p, "add %s@%d gas=%d", model, count, count);
	run(p, 200000);
	SAME_TEXT(state_of(&p->at[count - 1]), "ok");
}

TEST(working_instruments_keep_nine_tenths_when_half_are_offline)
{
	half_offline("xgard-bright", 32);
	half_offline("xgardiq", 14);
}

/* Four tries at 1200 bit/s can outlast a value, but not the state. */
static void first_is_readable(struct plant *p)
{
	double value;

	STATE(p, "ok");
	if (p->line.link.protocol != GL_PROTO_HART)
		EQUAL(read_channel(p->at, 0, &value), 0);
}

TEST(one_outage_does_not_take_a_neighbour_offline)
{
	static const char *const models[] = { "xgard-bright", "ir700", "xgardiq", "ts4000h" };
	size_t i;
	int ms;

	for (i = 0; i < ARRAY_SIZE(models); i++) {
		struct plant *p = crowd(models[i], 2, 2, NSEC_PER_SEC);

		run(p, 30000);
		p->watch = first_is_readable;
		for (ms = 0; ms < 5000; ms += 310) {
			test_case("%s at %d ms", models[i], ms);
			sim(p, "after %.3f set @2 mute=1; after 20 set @2 mute=0", ms / 1e3);
			run(p, 50000);
		}
	}
}

TEST(paused_or_removed_instrument_gets_no_turn_and_no_wake_up)
{
	struct plant *p = crowd("ir700", 2, 2, NSEC_PER_SEC);
	u64 wake;

	run(p, 10000);
	count_afresh(p);
	gaslink_schedule_remove(&p->schedule, &p->at[1].entry);
	run(p, 10000);
	CHECK(p->at[0].turns && !p->at[1].turns);
	p->at->entry.paused = true;
	CHECK(!gaslink_schedule_next(&p->schedule, p->line.now, &wake));
	CHECK(wake == GL_NEVER);
}
