// SPDX-License-Identifier: BSD-2-Clause
/*
 * Each model on a sound line, in leaks that come and go at any moment of a poll
 * and go far past the range. The cross-checks must never cost a measurement:
 * whenever a reader looks, it gets a level that was there a moment ago.
 */

#include <inttypes.h>

#include "soak.h"
#include "unit/plant.h"

#define HISTORY		256
/* Changes are handed to gassim this far ahead, so that they fall inside polls too. */
#define AHEAD_MS	3000
/* From the measurement to the end of the latest reply that can still bring it */
#define TRANSIT_MS	2000
/* Gas stays, or stays away, for at least this long. */
#define TURN_MS		400
/* Where the loop current takes a HART request of its own, a retake can outlast a shorter gap. */
#define HART_TURN_MS	2000

/**
 * struct detector - one way to install an instrument
 * @model: its kind
 * @keys: gassim's
 * @gas: gassim's key for channel 0
 * @unit: the size of that key's unit in IIO's
 * @air: clean air, in the key's unit
 * @percent: what one percent of a leak adds to that
 * @most: the largest leak, in percent
 */
static const struct detector {
	const char *model;
	const char *keys;
	const char *gas;
	double unit, air, percent;
	u32 most;
} detectors[] = {
	{ "xgardiq", "current_delay=2", "gas", PPM, 0, 1, 400 },
	{ "xgardiq", "loop_mode=0", "gas", PPM, 0, 1, 400 },
	{ "xgardiq", "upper_range=5 cross_gases=2 cross_gas=2 unit=%LEL", "gas", 1, 0, 1, 150 },
	{ "xgardiq", "sensor=oxygen gas_name=O2 unit=%vol range=25 current_delay=2", "gas", 1, 21,
	  -0.25, 84 },
	{ "ts4000h", "", "gas", PPM, 0, 1, 400 },
	{ "ts4000h", "loop_mode=0 sensor=11", "gas", PPM, 0, 0.01, 400 },
	{ "ts4000h", "sensor=1", "gas", 1, 21, -0.25, 84 },
	{ "hart", "pv_unit=161", "pv", 1, 0, 1, 400 },
	{ "hart", "pv_unit=139 revision=5 upper_range=20", "pv", PPM, 0, 1, 400 },
	{ "hart", "pv_unit=161 loop_mode=0", "pv", 1, 0, 1, 400 },
	{ "7911", "", "hexane", PPM, 0, 20, 400 },
	{ "xgard-bright", "", "gas", 1, 0, 1, 400 },
	{ "xgard-bright", "multi_value=1", "gas", 1, 0, 1, 400 },
	{ "xgard-bright", "loop_current=4", "gas", 1, 0, 1, 400 },
	{ "xgard-bright", "gas_name=O2 unit=%VOL range=25", "gas", 1, 21, -0.25, 84 },
	{ "ir700", "", "gas", PPM, 0, 50, 400 },
	{ "ir700", "loop_current=4 gas_id=131", "gas", PPM, 0, 500, 130 },
	{ "ir700", "gas_id=200", "gas", PPM, 0, 50, 400 },
};

static struct {
	const struct detector *detector;
	struct {
		u64 from;
		double level;
	} change[HISTORY];
	u32 changes;
	u64 looks;
} leaks;

static void read_gas(struct plant *p)
{
	u64 life = max_t(u64, GL_MS(3000), 3 * p->at->meter.sample.period) + GL_MS(TRANSIT_MS);
	u64 now = p->line.now;
	double value;
	u32 i;

	leaks.looks++;
	if (read_channel(p->at, 0, &value))
		FAIL("at %.3f s, gas was withheld; %s:%s", now / 1e9, state_of(p->at),
		     conditions(p));

	value /= leaks.detector->unit;
	for (i = leaks.changes; i--;) {
		u64 from = leaks.change[i % HISTORY].from;

		if (from <= now && fabs(value - leaks.change[i % HISTORY].level) < 0.001)
			return;
		if (from + life < now)
			break;
	}
	FAIL("at %.3f s, %g was false or old; %s", now / 1e9, value, conditions(p));
}

static u64 set_gas(struct plant *p, u64 time, u32 percent)
{
	const struct detector *d = leaks.detector;
	double level = d->air + percent * d->percent;

	leaks.change[leaks.changes % HISTORY].from = time - GL_MS(1);
	leaks.change[leaks.changes++ % HISTORY].level = level;
	sim(p, "after %.4f set $ %s=%g", (time - p->line.now) / 1e9, d->gas, level);

	return time;
}

/* It rises at once or in a few steps, stays a while, and goes likewise. Returns its end. */
static u64 plan_leak(struct plant *p, u64 time, u64 *seed)
{
	u32 peak = 1 + random_below(seed, random_below(seed, 4) ? 84 : leaks.detector->most);
	u32 steps = 1 + random_below(seed, 4), pace = 20 + random_below(seed, 300), i;
	u32 gap = strcmp(leaks.detector->model, "hart") != 0 ? TURN_MS : HART_TURN_MS;

	time += GL_MS(gap + random_below(seed, 5000));
	for (i = 1; i <= steps; i++)
		time = set_gas(p, time + GL_MS(pace), peak * i / steps);

	time += GL_MS(TURN_MS + random_below(seed, 5000));
	for (i = steps; i--;)
		time = set_gas(p, time + GL_MS(pace), peak * i / steps);

	return time;
}

static void soak(const struct detector *d, u64 exchanges, u64 seed)
{
	static const u64 periods_ms[] = { 1, 300, 1000, 1000, 2000, 8000 };
	struct plant *p;
	char keys[128];
	u32 count = 0;
	u64 planned;

	snprintf(keys, sizeof(keys), "%s %s=%g", d->keys, d->gas, d->air);
	test_case("%s %s", d->model, keys);
	p = plant_with(d->model, keys);
	memset(&leaks, 0, sizeof(leaks));
	leaks.detector = d;
	leaks.change[leaks.changes++].level = d->air;

	p->watch = read_gas;
	for (planned = p->line.now; p->line.link.counters.requests < exchanges; run(p, 1000)) {
		planned = max_t(u64, planned, p->line.now);
		for (; planned < p->line.now + GL_MS(AHEAD_MS); count++)
			planned = plan_leak(p, planned, &seed);
		if (!random_below(&seed, 100))
			gaslink_schedule_set_period(&p->at->entry,
						    GL_MS(periods_ms[random_below(&seed, 6)]),
						    p->line.now);
	}

	printf("# %s %s: %u leaks, all of %" PRIu64 " reads served\n", d->model, d->keys, count,
	       leaks.looks);
	EQUAL(p->at->registrations, 1);
}

TEST(no_real_measurement_is_withheld)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(detectors); i++)
		soak(&detectors[i], soak_model_exchanges() / 2, soak_seed() + i);
}
