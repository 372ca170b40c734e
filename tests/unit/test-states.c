// SPDX-License-Identifier: BSD-2-Clause
/* Never false clean air, never a hidden alarm: the rule, for every model. */

#include "specimen.h"

static bool is_generic(const struct specimen *s)
{
	return !strcmp(s->model, "hart");
}

static int error_of(struct plant *p, const char *label)
{
	double value;

	return read_channel(p->at, channel(p, label) - p->at->layout.chan, &value);
}

static void expect_on_channels(struct plant *p, bool gas_only, int error)
{
	const struct gaslink_chan *chan = p->at->layout.chan;

	for (; chan < p->at->layout.chan + GL_MAX_CHANNELS; chan++) {
		test_case("%s", chan->label ?: "");
		if (chan->label && (chan->gas || !gas_only))
			EQUAL(error_of(p, chan->label), error);
	}
}

static void apply(struct plant *p, const struct specimen *s, double level)
{
	p->guarded = false;
	sim(p, "set $ %s=%g", s->gas, level);
	run_samples(p, 2);
	READS(p, s->label, level * s->unit);
}

static void all_readable(struct plant *p)
{
	expect_on_channels(p, false, 0);
}

TEST_MODELS(every_channel_stays_readable_and_only_reads_are_sent)
{
	static const u64 periods_ms[] = { 1000, 1, 60000, 300, 5000 };
	struct plant *p = specimen_plant(s);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(periods_ms); i++) {
		p->watch = NULL;
		gaslink_schedule_set_period(&p->at->entry, GL_MS(periods_ms[i]), p->line.now);
		run_samples(p, 2);
		p->watch = all_readable;
		run(p, 130000);
	}
	EQUAL(counter(p, "changes"), 0);
	EQUAL(p->at->registrations, 1);
	EQUAL(p->line.link.counters.retries, 0);
	SAME_TEXT(sim(p, "get line bad_requests short_silences collisions"), "0 0 0");
}

TEST_MODELS(warm_up_gives_eagain)
{
	struct plant *p = specimen_plant(s);

	/* No universal command tells of warm-up; this device calls its value fixed. */
	sim(p, "set $ warmup_time=100; restart $");
	run(p, 40000);
	STATE(p, is_generic(s) ? "maintenance" : "warming-up");
	expect_on_channels(p, true, is_generic(s) ? EBUSY : EAGAIN);
	run(p, 90000);
	specimen_is_well(p, s);
	EQUAL(p->at->registrations, 1);
}

TEST_MODELS(fault_gives_eio_and_leaves_the_rest_readable)
{
	struct plant *p = specimen_plant(s);

	sim(p, "set $ fault=1");
	run_samples(p, 1);
	STATE(p, "fault");
	run(p, 30000);
	expect_on_channels(p, true, EIO);
	EQUAL(error_of(p, s->aside), 0);
	CHECK(strlen(conditions(p)) > 1);
	change(p, "fault=0");
	specimen_is_well(p, s);
}

TEST_MODELS(inhibit_gives_the_value_only_if_it_is_measured)
{
	struct plant *p = specimen_plant(s);

	change(p, "inhibit=1");
	STATE(p, "maintenance");
	expect_on_channels(p, true, s->held);
	EQUAL(error_of(p, s->aside), 0);
	change(p, "inhibit=0");
	specimen_is_well(p, s);
}

TEST_MODELS(power_loss_gives_etimedout_soon_and_heals)
{
	struct plant *p = specimen_plant(s);

	sim(p, "set $ power=0");
	run(p, 4000);
	STATE(p, "offline");
	expect_on_channels(p, false, ETIMEDOUT);
	run(p, 100000);
	SAME_TEXT(conditions(p), " no_response ");
	sim(p, "set $ warmup_time=10 power=1");
	run(p, 40000);
	specimen_is_well(p, s);
	all_readable(p);
	EQUAL(p->at->registrations, 1);
}

TEST_MODELS(absent_instrument_is_found_however_late)
{
	struct plant *p = plant_for(s->model);

	plant_poll(p, s->model, gaslink_model_find(s->model)->address);
	run(p, 3600000);
	CHECK(!p->at->meter.identified);
	EQUAL(p->at->meter.error, -ETIMEDOUT);
	sim(p, "add %s %s=%g", s->model, s->gas, s->low);
	run(p, 15000);
	specimen_is_well(p, s);
}

TEST_MODELS(value_is_served_for_three_periods_or_3_s)
{
	static const u64 periods_ms[] = { 500, 1000, 10000 };
	struct plant *p = specimen_plant(s);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(periods_ms); i++) {
		u64 period = GL_MS(periods_ms[i]), life = max_t(u64, 3 * period, GL_MS(3000));
		u64 time;

		gaslink_schedule_set_period(&p->at->entry, period, p->line.now);
		run_samples(p, 20);
		time = p->at->meter.sample.value[0].time;
		WITHIN(p->line.now - time, 0, GL_MS(700));
		line_idle(&p->line, time + life);
		specimen_is_well(p, s);
		line_idle(&p->line, time + life + 1);
		REFUSES(p, s->label, ETIMEDOUT);
		CHECK(!knows_alarms(p));
		line_idle(&p->line, time + life + GL_MS(1100));
		STATE(p, "offline");
		SAME_TEXT(conditions(p), " stale ");
	}
}

TEST_MODELS(nothing_is_served_after_the_host_has_slept)
{
	struct plant *p = specimen_plant(s);

	gaslink_meter_restart(&p->at->meter, p->line.now);
	expect_on_channels(p, false, ETIMEDOUT);
	run_samples(p, 1);
	specimen_is_well(p, s);
}

/* Whenever in a poll the trouble begins or ends, no false level is delivered. */
static void sweep(const struct specimen *s, const char *begin, const char *end, u64 period_ms)
{
	struct plant *p = specimen_plant(s);
	int ms;

	gaslink_schedule_set_period(&p->at->entry, GL_MS(period_ms), p->line.now);
	for (ms = 0; ms < 1000; ms += 23) {
		double due;

		test_case("%s, every %d ms, at %d ms", begin, (int)period_ms, ms);
		run_samples(p, 3);
		due = (max_t(u64, p->at->entry.due, p->line.now) - p->line.now) / 1e9 + ms / 1e3;
		sim(p, "after %.3f %s; after %.3f %s", period_ms > 4000 ? 1 : due, begin,
		    period_ms > 4000 ? due : 2 * due + 4, end);
		run(p, 20000);
		specimen_is_well(p, s);
	}
}

TEST_MODELS(no_false_level_at_any_moment_of_a_change)
{
	static const u64 periods_ms[] = { 1, 1000, 8000 };
	size_t i;

	for (i = 0; i < ARRAY_SIZE(periods_ms); i++) {
		sweep(s, "set $ fault=1", "set $ fault=0", periods_ms[i]);
		sweep(s, "set $ inhibit=1", "set $ inhibit=0", periods_ms[i]);
	}
}

TEST_MODELS(no_false_level_around_a_restart)
{
	struct plant *p = specimen_plant(s);
	int ms;

	sim(p, "set $ warmup_time=9");
	for (ms = 0; ms < 2000; ms += 37) {
		test_case("at %d ms", ms);
		gaslink_schedule_set_period(&p->at->entry, ms % 2 ? 1 : NSEC_PER_SEC, p->line.now);
		sim(p, "after %.3f restart $", ms / 1e3);
		run(p, 40000);
		specimen_is_well(p, s);
	}
}

static void for_detectors(void (*test)(struct plant *p, const struct specimen *s))
{
	const struct specimen *s;

	for (s = specimens; s < specimens + SPECIMENS; s++) {
		test_case("%s", s->model);
		if (s->alarm[0])
			test(specimen_plant(s), s);
	}
}

static void walk_the_alarms(struct plant *p, const struct specimen *s)
{
	apply(p, s, s->alarm[0]);
	ALARMS(p, 1);
	apply(p, s, s->alarm[1]);
	ALARMS(p, 3);
	STATE(p, "ok");
	CHECK(has_condition(p, "alarm1") && has_condition(p, "alarm2"));
	CHECK(level_of(p, 0) > s->low * s->unit && level_of(p, 0) < s->alarm[0] * s->unit);
	CHECK(level_of(p, 1) > s->alarm[0] * s->unit && level_of(p, 1) < s->alarm[1] * s->unit);
	apply(p, s, s->low);
	ALARMS(p, 0);
}

TEST(alarms_follow_the_gas_which_is_still_delivered)
{
	for_detectors(walk_the_alarms);
}

static void alarm_flat_out(struct plant *p, const struct specimen *s)
{
	int alarm;

	p->guarded = false;
	gaslink_schedule_set_period(&p->at->entry, 1, p->line.now);
	for (alarm = 0; alarm < 2; alarm++) {
		run(p, 20000);
		sim(p, "set $ %s=%g", s->gas, s->alarm[alarm]);
		run_samples(p, 1);
		ALARMS(p, alarm ? 3 : 1);
	}
}

TEST(alarm_shows_in_the_very_next_sample_flat_out)
{
	for_detectors(alarm_flat_out);
}

static void lose_sight_of_an_alarm(struct plant *p, const struct specimen *s)
{
	apply(p, s, s->alarm[1]);
	change(p, "fault=1");
	ALARMS(p, 3);
	change(p, "fault=0 mute=1");
	STATE(p, "offline");
	ALARMS(p, 3);
	sim(p, "set $ %s=%g", s->gas, s->low);
	change(p, "mute=0");
	ALARMS(p, 0);
}

TEST(alarm_stays_through_a_fault_and_an_outage)
{
	for_detectors(lose_sight_of_an_alarm);
}

TEST(another_kind_of_instrument_is_never_read)
{
	static const char *const pairs[][2] = {
		{ "xgardiq", "ts4000h" }, { "ts4000h", "hart" }, { "xgard-bright", "ir700" },
		{ "ir700", "xgard-bright" }, { "7911", "7911 id=4" },
	};
	size_t i;

	for (i = 0; i < ARRAY_SIZE(pairs); i++) {
		struct plant *p = plant_for(pairs[i][0]);

		test_case("%s", pairs[i][1]);
		plant_poll(p, pairs[i][0], gaslink_model_find(pairs[i][0])->address);
		sim(p, "add %s", pairs[i][1]);
		run(p, 30000);
		EQUAL(p->at->samples, 0);
		EQUAL(p->at->meter.error, -EMEDIUMTYPE);
		SAME_TEXT(conditions(p), " wrong_instrument ");
		if (!i)
			SAME_TEXT(p->at->meter.advice, "ts4000h");
	}
}

TEST_MODELS(refused_requests_are_a_fault)
{
	struct plant *p = specimen_plant(s);

	sim(p, "inject code=4 always");
	run(p, 5000);
	STATE(p, "fault");
	CHECK(has_condition(p, "request_refused"));
	REFUSES(p, s->label, EIO);
	sim(p, "inject none");
	run(p, 40000);
	specimen_is_well(p, s);
	all_readable(p);
}

TEST(models_have_their_names_lines_and_addresses)
{
	static const char *const wanted[] = {
		"xgardiq 1200 8O1 0 0-63", "ts4000h 1200 8O1 0 0-63", "hart 1200 8O1 0 0-63",
		"7911 9600 8N1 0 0-0", "xgard-bright 9600 8N2 1 1-247", "ir700 9600 8N1 1 1-247",
	};
	const struct gaslink_model *m;
	unsigned int i;

	for (i = 0; i < ARRAY_SIZE(wanted); i++) {
		char text[64];
		u8 first, last;

		m = gaslink_model_at(i);
		gaslink_model_addresses(m, &first, &last);
		snprintf(text, sizeof(text), "%s %u %d%c%d %d %d-%d", m->name, m->wire.speed,
			 m->wire.data_bits, m->wire.parity, m->wire.stop_bits, m->address,
			 first, last);
		SAME_TEXT(text, wanted[i]);
	}
	CHECK(!gaslink_model_at(i) && !gaslink_model_find("xgard"));
}
