// SPDX-License-Identifier: BSD-2-Clause
/*
 * Each model on a bad line, at an instrument whose gas keeps changing and which
 * now and then stops measuring. Whatever a reader gets, at any moment, has to
 * be a level that the instrument measured, and recently.
 */

#include <inttypes.h>

#include "soak.h"
#include "unit/specimen.h"

/* The gas goes round the levels 1 to this, so none is clean air or a fault's. */
#define LEVELS		90
#define STEP_MS		400
/* From the measurement to the end of the latest reply that can still bring it */
#define TRANSIT_MS	2000
/* No inhibit, fault or warm-up is shorter. */
#define TROUBLE_MS	4000

static struct {
	const struct specimen *specimen;
	u64 measured_until[LEVELS + 1];
	int level;
	u64 trouble_until;
	u64 looks, served, oldest;
} history;

static void read_gas(struct plant *p)
{
	u64 life = max_t(u64, GL_MS(3000), 3 * p->at->meter.sample.period);
	u64 now = p->line.now, age;
	double value;
	long level;

	history.looks++;
	if (read_channel(p->at, 0, &value))
		return;

	value /= history.specimen->unit;
	level = lround(value);
	if (level < 1 || level > LEVELS || fabs(value - (double)level) > 0.001)
		FAIL("at %.3f s, %g was false; %s", now / 1e9, value, conditions(p));

	age = now - min_t(u64, now, history.measured_until[level]);
	if (age > life + GL_MS(TRANSIT_MS))
		FAIL("at %.3f s, %g was %.1f s old", now / 1e9, value, age / 1e9);
	history.served++;
	history.oldest = max_t(u64, history.oldest, age);
}

static void change_gas(struct plant *p)
{
	history.measured_until[history.level] = p->line.now;
	history.level = history.level % LEVELS + 1;
	history.measured_until[history.level] = GL_NEVER;
	sim(p, "set $ %s=%d", history.specimen->gas, history.level);
}

static void spoil_a_reply(struct plant *p, u64 *seed)
{
	static const struct {
		const char *name;
		int least, span;
	} mishaps[] = {
		{ "late", 250, 550 }, { "flip", -6, 6 }, { "lose", -6, 6 }, { "cut_head", 1, 8 },
		{ "cut_tail", 1, 4 }, { "drop count", 1, 5 }, { "ignore count", 1, 5 },
	}, *mishap;

	mishap = &mishaps[random_below(seed, ARRAY_SIZE(mishaps))];
	sim(p, "inject none; inject %s=%d", mishap->name,
	    mishap->least + (int)random_below(seed, mishap->span));
}

static void upset(struct plant *p, u64 *seed)
{
	static const char *const troubles[] = { "fault=1", "inhibit=1", "mute=1", "power=0" };
	static const char *const adapters[] = {
		"off lump=0", "on lump=0", "on lump=16", "off lump=33",
	};
	static const u64 periods_ms[] = { 1, 300, 1000, 1000, 2000 };

	if (!random_below(seed, 8))
		spoil_a_reply(p, seed);
	if (!random_below(seed, 1000))
		sim(p, "set line echo=%s", adapters[random_below(seed, ARRAY_SIZE(adapters))]);
	if (!random_below(seed, 300))
		gaslink_schedule_set_period(&p->at->entry,
					    GL_MS(periods_ms[random_below(seed, 5)]), p->line.now);

	if (p->line.now > history.trouble_until && !random_below(seed, 200)) {
		u32 begin = random_below(seed, 2000);
		u32 end = begin + TROUBLE_MS + random_below(seed, 10000);

		sim(p, "after %.3f set $ %s; after %.3f set $ fault=0 inhibit=0 mute=0 power=1",
		    begin / 1e3, troubles[random_below(seed, ARRAY_SIZE(troubles))], end / 1e3);
		history.trouble_until = p->line.now + GL_MS(end);
	}
}

TEST_MODELS(no_stale_or_false_value)
{
	u64 exchanges = soak_model_exchanges();
	struct plant *p = specimen_plant(s);
	u64 seed = soak_seed();

	memset(&history, 0, sizeof(history));
	history.specimen = s;
	p->guarded = false;
	sim(p, "set $ warmup_time=10");
	change_gas(p);
	run_samples(p, 2);

	p->watch = read_gas;
	while (p->line.link.counters.requests < exchanges) {
		change_gas(p);
		upset(p, &seed);
		run(p, STEP_MS);
	}

	printf("# %" PRIu64 " exchanges, %" PRIu64 " retries, %.0f hours\n",
	       p->line.link.counters.requests, p->line.link.counters.retries, p->line.now / 3600e9);
	printf("# %" PRIu64 " of %" PRIu64 " reads served, none more than %.1f s old\n",
	       history.served, history.looks, history.oldest / 1e9);
	CHECK(history.served > history.looks / 2);
	EQUAL(counter(p, "changes"), 0);
	EQUAL(p->at->registrations, 1);
}
