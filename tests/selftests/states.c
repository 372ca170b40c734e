// SPDX-License-Identifier: GPL-2.0-only
/*
 * Never false clean air, never a hidden alarm: each instrument is walked through
 * its states, while sysfs, poll(), the buffer and the events are all watched.
 */

#include <fcntl.h>
#include <poll.h>

#include "selftest.h"

/* Numbered as in the status channel */
enum state { OK, WARMING_UP, MAINTENANCE, FAULT, OFFLINE, STATES };

static const struct {
	const char *name;
	int error;
	const char *health;
} states[STATES] = {
	[OK] = { "ok", 0, NULL },
	[WARMING_UP] = { "warming-up", EAGAIN, "function-check" },
	[MAINTENANCE] = { "maintenance", EBUSY, "function-check" },
	[FAULT] = { "fault", EIO, "failure" },
	[OFFLINE] = { "offline", ETIMEDOUT, "failure" },
};

/* No level is 0, because many instruments send 0 when they cannot measure. */
enum level { LOW, OTHER, FIRST_ALARM, SECOND_ALARM, LEVELS };

FIXTURE(walk) {
	struct rig rig;
	struct iio iio;
	int state;
	double scale;
	int64_t last_time;
};

/**
 * FIXTURE_VARIANT(walk) - an instrument
 * @model: for new_device
 * @address: the default
 * @label: of its gas channel
 * @key: gassim's name for that
 * @factor: from gassim's unit to IIO's
 * @gas: levels to apply
 * @alarms: it has two
 * @measures_inhibited: its gas is a measurement during maintenance
 * @silent_boot: it says nothing for seconds after power-on
 * @spare: a channel that a fault leaves readable, if any
 * @conditions: one that each state shows, if any
 */
FIXTURE_VARIANT(walk) {
	const char *model;
	unsigned int address;
	const char *label;
	const char *key;
	double factor;
	double gas[LEVELS];
	bool alarms;
	bool measures_inhibited;
	bool silent_boot;
	const char *spare;
	const char *conditions[STATES];
};

FIXTURE_VARIANT_ADD(walk, xgardiq) {
	"xgardiq", 0, "gas", "gas", 0.0001, { 5, 8, 25, 50 }, .alarms = true,
	.measures_inhibited = true, .silent_boot = true, .spare = "supply",
	.conditions = { NULL, "initialising", "inhibited", "sensor_failure", "no_response" },
};

FIXTURE_VARIANT_ADD(walk, ts4000h) {
	"ts4000h", 0, "gas", "gas", 0.0001, { 5, 8, 35, 70 }, .alarms = true,
	.measures_inhibited = true, .spare = "supply",
	.conditions = { NULL, "initialising", "gas_check", "f5_sensor_failure", "no_response" },
};

/* HART has no status for warm-up, and gassim shows it as a function check. */
FIXTURE_VARIANT_ADD(walk, hart) {
	"hart", 0, "pv", "pv", 1000, { 5, 8 }, .spare = "loop_current",
	.conditions = { NULL, NULL, "function_check", "malfunction", "no_response" },
};

FIXTURE_VARIANT_ADD(walk, crestline) {
	"7911", 0, "co2", "co2", 1, { 5, 8 }, .spare = "cell_temp",
	.conditions = { NULL, "warm_up", "zero_or_span_running", "ir_signal_low", "no_response" },
};

FIXTURE_VARIANT_ADD(walk, xgard_bright) {
	"xgard-bright", 1, "gas_lel", "gas", 1, { 5, 8, 25, 50 }, .alarms = true, .spare = "supply",
	.conditions = { NULL, "warm_up", "inhibited", "output_at_fault_level", "no_response" },
};

FIXTURE_VARIANT_ADD(walk, ir700) {
	"ir700", 1, "gas", "gas", 0.0001, { 400, 650, 2000, 4000 }, .alarms = true,
	.spare = "loop_current",
	.conditions = { NULL, "initialising", "zeroing", "beam_block", "no_response" },
};

/**
 * struct step - one change and its result
 * @keys: set in gassim along with the gas
 * @state: that follows
 * @level: of gas that is applied
 * @alarms: STATUS_ALARM*, if the instrument has alarms
 * @events: in order
 */
static const struct step {
	const char *keys;
	enum state state;
	enum level level;
	int alarms;
	const char *events[3];
} steps[] = {
	{ "", WARMING_UP, LOW },
	{ "warmup=0", OK, LOW },
	{ "", OK, FIRST_ALARM, STATUS_ALARM1, { "alarm1 rising" } },
	{ "", OK, SECOND_ALARM, STATUS_ALARM1 | STATUS_ALARM2, { "alarm2 rising" } },
	{ "", OK, FIRST_ALARM, STATUS_ALARM1, { "alarm2 falling" } },
	{ "", OK, OTHER, 0, { "alarm1 falling" } },
	{ "inhibit=1", MAINTENANCE, LOW },
	{ "inhibit=0", OK, OTHER },
	{ "fault=1", FAULT, LOW },
	{ "fault=0", OK, LOW },
	{ "", OK, FIRST_ALARM, STATUS_ALARM1, { "alarm1 rising" } },
	/* Nothing has shown that the gas is gone. */
	{ "power=0", OFFLINE, FIRST_ALARM, STATUS_ALARM1 },
	{ "power=1", WARMING_UP, OTHER, STATUS_ALARM1 },
	{ "warmup=0", OK, OTHER, 0, { "alarm1 falling" } },
};

FIXTURE_SETUP(walk)
{
	ASSERT_OK(rig_start(&self->rig, text("%s warmup=inf warmup_time=inf %s=%g", variant->model,
					     variant->key, variant->gas[LOW])));
	if (variant->silent_boot)
		ASSERT_OK(rig_sim(&self->rig, "set %s boot_time=0", variant->model));
	ASSERT_OK(iio_add(&self->iio, &self->rig, variant->model, variant->address));
	ASSERT_OK(iio_scan_gas(&self->iio, variant->label));
	self->scale = attr_number(self->iio.dir, iio_name(&self->iio, variant->label, "scale"));
	self->state = open(text("%s/state", self->iio.dir), O_RDONLY);
	ASSERT_LE(0, self->state);
}

FIXTURE_TEARDOWN(walk)
{
	rig_stop(&self->rig);
}

static bool delivers(const FIXTURE_VARIANT(walk) * variant, enum state state)
{
	return state == OK || (state == MAINTENANCE && variant->measures_inhibited);
}

static bool state_is(int fd, enum state state)
{
	char name[32] = "";

	return pread(fd, name, sizeof(name) - 1, 0) > 0 &&
	       !strcmp(name, text("%s\n", states[state].name));
}

/* Reads the state again only when poll() wakes it. */
static void poll_for_state(HARNESS, FIXTURE_DATA(walk) * self, enum state state)
{
	while (!state_is(self->state, state))
		ASSERT_TRUE(wait_fd(self->state, POLLPRI) & POLLPRI)
			TH_LOG("not woken for %s; %s", states[state].name,
			       describe(&self->iio, "status"));
}

/* Returns the level that a scan holds, or LEVELS for none. Every scan must keep the rule. */
static enum level check_scan(HARNESS, FIXTURE_DATA(walk) * self,
			     const FIXTURE_VARIANT(walk) * variant, const struct gas_scan *scan)
{
	enum state state = scan->status & STATUS_STATE;
	enum level level = LOW;

	ASSERT_LT(state, STATES);
	EXPECT_LE(self->last_time, scan->time);
	EXPECT_GE(now_ns(), scan->time);
	self->last_time = scan->time;

	if (!delivers(variant, state)) {
		ASSERT_EQ(IIO_NOT_MEASURED, scan->gas)
			TH_LOG("gas was delivered while %s", states[state].name);
		return LEVELS;
	}

	for (; level < LEVELS; level++)
		if (variant->gas[level] &&
		    scan->gas == lround(variant->gas[level] * variant->factor / self->scale))
			break;
	ASSERT_LT(level, LEVELS)
		TH_LOG("%d was never applied; status %#x", scan->gas, scan->status);

	return level;
}

static void scan_for(HARNESS, FIXTURE_DATA(walk) * self, const FIXTURE_VARIANT(walk) * variant,
		     enum state state, enum level level, int alarms)
{
	int64_t since = now_ns(), deadline = now_ms() + RIG_PATIENCE_MS;
	struct gas_scan scan = {};
	enum level seen;

	do {
		ASSERT_LT(now_ms(), deadline)
			TH_LOG("the last scan held %d, status %#x", scan.gas, scan.status);
		scan = next_scan(_metadata, &self->iio);
		seen = check_scan(_metadata, self, variant, &scan);
	} while (scan.time < since || scan.status != (state | alarms) ||
		 seen != (delivers(variant, state) ? level : LEVELS));
}

static bool sysfs_agrees(const struct iio *iio, const FIXTURE_VARIANT(walk) * variant,
			 enum state state, enum level level, int alarms)
{
	const char *condition = variant->conditions[state];

	if (iio_has_condition(iio, "alarm1") != !!(alarms & STATUS_ALARM1) ||
	    iio_has_condition(iio, "alarm2") != !!(alarms & STATUS_ALARM2) ||
	    (condition && !iio_has_condition(iio, condition)))
		return false;
	if (states[state].health &&
	    strcmp(attr_text(iio->dir, "health"), states[state].health) != 0)
		return false;
	if (attr_number(iio->dir, "alarms_known") != (variant->alarms && state == OK))
		return false;
	if (state != OFFLINE && !iio_reads(iio, "status", state | alarms))
		return false;
	if (state == FAULT && iio_error(iio, variant->spare))
		return false;

	if (delivers(variant, state))
		return iio_reads(iio, variant->label, variant->gas[level] * variant->factor);

	return iio_error(iio, variant->label) == states[state].error;
}

static void check_all_offline(HARNESS, const struct iio *iio)
{
	for (unsigned int i = 0; i < iio->count; i++) {
		int error = iio_error(iio, iio->channels[i].label);

		/* The alarms have no value. */
		if (error != ENOENT) {
			EXPECT_EQ(ETIMEDOUT, error)
				TH_LOG("channel %s", iio->channels[i].label);
		}
	}
}

static void take_step(HARNESS, FIXTURE_DATA(walk) * self, const FIXTURE_VARIANT(walk) * variant,
		      const struct step *step)
{
	enum level level = variant->gas[step->level] ? step->level : LOW;
	int alarms = variant->alarms ? step->alarms : 0;
	enum state state = step->state;

	if (state == WARMING_UP && !variant->conditions[WARMING_UP])
		state = MAINTENANCE;

	ASSERT_OK(rig_sim(&self->rig, "set %s %s %s=%g", variant->model, step->keys, variant->key,
			  variant->gas[level]));

	poll_for_state(_metadata, self, state);
	scan_for(_metadata, self, variant, state, level, alarms);
	ASSERT_SOON(sysfs_agrees(&self->iio, variant, state, level, alarms))
		TH_LOG("step %td: %s", step - steps, describe(&self->iio, variant->label));

	if (state == OFFLINE) {
		check_all_offline(_metadata, &self->iio);
		/* Scans go on. */
		scan_for(_metadata, self, variant, state, level, alarms);
	}

	for (unsigned int i = 0; variant->alarms && step->events[i]; i++)
		EXPECT_STREQ(step->events[i], iio_next_event(&self->iio));
	EXPECT_STREQ("none", iio_next_event(&self->iio))
		TH_LOG("step %td", step - steps);
}

CASE(walk, every_state)
{
	for (const struct step *step = steps; step < steps + ARRAY_SIZE(steps); step++)
		take_step(_metadata, self, variant, step);
}
