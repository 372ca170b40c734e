// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Crowcon Xgard Bright, Modbus RTU.
 *
 * One address names one whole value, however many words it has. The gas register
 * follows the analogue output, so during an inhibit or a fault it holds a level
 * that is not a measurement. No register reports a fault or an alarm.
 */

#include "../proto/fixed.h"
#include "../proto/modbus.h"
#include "xgard-bright.h"

/* Addresses on the wire, one below the manual's register numbers */
#define REG_ZERO		202
#define REG_CALIBRATE		206
#define CONTROL_BUSY		1

#define MIN_SUPPLY_MV		5000
#define MAX_SUPPLY_MV		60000
/* A gas below minus a twentieth of the range signals a fault. */
#define FAULT_FRACTION		20
/* The same level as a loop current, in nanoamperes */
#define FAULT_CURRENT		3200000
/* At minus a fortieth the output is 3.6 mA, which a control panel treats as a failure. */
#define UNDER_RANGE_FRACTION	40

#define SINGLES_COST_MS		400

/* The live values, in the order of their addresses */
enum {
	LIVE_GAS, LIVE_WARM_UP, LIVE_SUPPLY, LIVE_TEMP, LIVE_CURRENT, LIVE_INHIBIT, LIVE_RAW,
	NUM_LIVE
};

enum { TASK_SUPPLY = 9, TASK_TEMP, TASK_CURRENT, TASK_RAW };
enum { OPTIONAL_SUPPLY };
enum { STARTING, WARM_UP, INHIBITED, FAULT_LEVEL, ZEROING, CALIBRATING, UNDER_RANGE };

/*
 * struct bright_live - one live value
 * @words: its size; two for a float
 * @at: its offset in a block read, in bytes
 * @drift: how far it may move in the second between two reads, in thousandths
 *	of its unit, on top of a sixteenth of itself
 */
static const struct bright_live {
	u8 words;
	u8 at;
	u32 drift;
} bright_values[NUM_LIVE] = {
	[LIVE_GAS]	= { 2, 0, 500 },
	[LIVE_WARM_UP]	= { 1, 4, 0 },
	[LIVE_SUPPLY]	= { 2, 6, 0 },
	[LIVE_TEMP]	= { 2, 10, 500 },
	[LIVE_CURRENT]	= { 2, 14, 100 },
	[LIVE_INHIBIT]	= { 1, 18, 0 },
	[LIVE_RAW]	= { 1, 20, 20000 },
};

/* The manual gives both addresses for the live values. */
static const u16 bright_bases[] = { 1000, 998 };
static const u16 bright_controls[] = { REG_ZERO, REG_CALIBRATE };

static const struct gaslink_output bright_output = {
	.chan = LOOP_CURRENT, .task = TASK_CURRENT, .narrowest = 5,
};

static const struct gaslink_layout bright_layout = {
	.has = GL_HAS_GAS_NAME | GL_HAS_SERIAL | GL_HAS_FIRMWARE | GL_HAS_ALARMS,
	.chan = {
		[GAS] = GL_GAS("gas", GL_OTHER_GAS),
		[SUPPLY] = GL_MILLIVOLTS("supply"),
		[TEMP] = GL_DEGREES("temp"),
		[LOOP_CURRENT] = GL_MILLIAMPS("loop_current"),
		[RAW_SIGNAL] = { .label = "raw_signal", .unit = "counts" },
	},
};

static const struct gaslink_condition bright_conditions[] = {
	[STARTING] = { "initialising", GL_WARM },
	[WARM_UP] = { "warm_up", GL_WARM },
	[INHIBITED] = { "inhibited", GL_HELD },
	[FAULT_LEVEL] = { "output_at_fault_level", GL_BROKEN },
	[ZEROING] = { "zeroing", GL_TESTING },
	[CALIBRATING] = { "calibrating", GL_TESTING },
	[UNDER_RANGE] = { "under_range", GL_OFF_SPEC },
};

/* The address of its live values, once it has been identified. */
u16 gaslink_bright_base(struct gaslink_meter *m)
{
	return bright_of(m)->base;
}

static u32 bright_get(const u8 *block, unsigned int live)
{
	const u8 *value = block + bright_values[live].at;

	return bright_values[live].words == 1 ? get_unaligned_be16(value) :
					       get_unaligned_be32(value);
}

/* The registers read 0 during initialisation. A detector that answers cannot have 0 V. */
static void bright_note_start(struct bright *b)
{
	b->starting = bright_get(b->live, LIVE_WARM_UP) == INITIALISING ||
		      (!b->no_supply && !bright_get(b->live, LIVE_SUPPLY));
}

/* Reads the values that have a bit in @mask, one by one and in order. */
static int bright_read_singles(struct gaslink_meter *m, unsigned int mask)
{
	struct bright *b = bright_of(m);
	unsigned int i;
	int ret;

	for (i = 0; i < NUM_LIVE; i++) {
		if (!(mask & BIT(i)))
			continue;

		ret = gaslink_meter_read_words(m, b->base + i, bright_values[i].words);
		if (ret)
			return ret;
		memcpy(b->live + bright_values[i].at, m->xfer.reply, m->xfer.reply_len);
		bright_note_start(b);
	}

	return 0;
}

/* Until it has initialised, every other register reads 0. */
static bool bright_plausible(const u8 *block)
{
	s32 supply;

	return bright_get(block, LIVE_WARM_UP) == INITIALISING ||
	       (!gaslink_fixed_from_float(bright_get(block, LIVE_SUPPLY), 1, 0, &supply) &&
		supply >= MIN_SUPPLY_MV && supply <= MAX_SUPPLY_MV);
}

static bool bright_has_valid_supply(const struct bright *b)
{
	return b->no_supply || bright_plausible(b->live);
}

static int bright_ask_supply(struct gaslink_meter *m)
{
	return bright_read_singles(m, BIT(LIVE_SUPPLY));
}

/*
 * At the wrong base the supply voltage reads as gas, so the neighbouring values
 * are checked. If the supply register is missing, their sizes and the
 * instrument's name are checked instead.
 */
static int bright_read_neighbours(struct gaslink_meter *m)
{
	struct bright *b = bright_of(m);
	int ret = bright_read_singles(m, BIT(LIVE_GAS) | BIT(LIVE_WARM_UP));

	b->no_supply = false;
	ret = ret ?: gaslink_optional_ask(m, OPTIONAL_SUPPLY, bright_ask_supply);
	if (ret != GL_SKIP)
		return ret;

	b->no_supply = true;
	ret = bright_read_singles(m, BIT(LIVE_CURRENT) | BIT(LIVE_INHIBIT));

	return ret ?: gaslink_bright_is_recognised(m) ? 0 : -EREMOTEIO;
}

static int bright_find_base(struct gaslink_meter *m, unsigned int arg)
{
	struct bright *b = bright_of(m);
	u16 before = b->base, blank = 0;
	size_t i;

	if (m->last_state == GL_OFFLINE) {
		b->block = false;
		b->no_block = false;
		b->running = 0;
		m->cost_ms = SINGLES_COST_MS;
	} else if (b->block) {
		return 0;
	}

	for (i = 0; i < ARRAY_SIZE(bright_bases); i++) {
		int ret;

		b->base = bright_bases[i];
		ret = bright_read_neighbours(m);
		if (!ret && bright_has_valid_supply(b))
			return 0;
		if (!ret && b->starting)
			blank = blank ?: b->base;
		if (ret && ret != -EREMOTEIO) {
			b->base = before;
			return ret;
		}
	}

	b->base = before;
	if (!blank || !(m->identified || gaslink_bright_is_recognised(m)))
		return -EREMOTEIO;

	/* The base is searched for again after the initialisation. */
	b->base = before ?: blank;
	memset(b->live, 0, sizeof(b->live));
	bright_note_start(b);

	return 0;
}

static bool bright_block_agrees(const u8 *singles, const u8 *block, unsigned int live)
{
	s64 a = bright_get(singles, live), b = bright_get(block, live);
	s32 x, y;

	if (a == b)
		return true;

	if (bright_values[live].words == 1) {
		a *= 1000;
		b *= 1000;
	} else {
		if (gaslink_fixed_from_float(a, 1, 3, &x) || gaslink_fixed_from_float(b, 1, 3, &y))
			return false;
		a = x;
		b = y;
	}

	return max_t(s64, a - b, b - a) <= (max_t(s64, a, -a) >> 4) + bright_values[live].drift;
}

/* The manual does not promise a block read, so it must first match the single reads. */
static int bright_try_block(struct gaslink_meter *m, unsigned int arg)
{
	struct bright *b = bright_of(m);
	u8 block[sizeof(b->live)];
	unsigned int i;
	int ret;

	if (b->block || b->no_block || b->starting)
		return 0;

	ret = gaslink_meter_read_words(m, b->base, BLOCK_WORDS);
	if (ret) {
		b->no_block = ret == -EREMOTEIO;
		return b->no_block ? 0 : ret;
	}

	memcpy(block, m->xfer.reply, sizeof(block));
	ret = bright_read_singles(m, GENMASK(NUM_LIVE - 1, 0));
	if (ret || b->starting || !bright_plausible(block))
		return ret;

	for (i = 0; i < NUM_LIVE; i++)
		if (!bright_block_agrees(b->live, block, i))
			return 0;

	b->block = true;
	m->cost_ms = m->model->cost_ms;

	return 0;
}

static void bright_take(struct gaslink_meter *m, unsigned int live)
{
	static const struct {
		u8 chan;
		u8 unit;
	} to[NUM_LIVE] = {
		[LIVE_SUPPLY] = { SUPPLY, GL_UNIT_MILLIVOLT },
		[LIVE_TEMP] = { TEMP, GL_UNIT_CELSIUS },
		[LIVE_CURRENT] = { LOOP_CURRENT, GL_UNIT_MILLIAMP },
		[LIVE_RAW] = { RAW_SIGNAL, 0 },
	};
	const struct bright *b = bright_of(m);
	u32 value = bright_get(b->live, live);

	if (to[live].unit)
		gaslink_meter_set_float(m, to[live].chan, to[live].unit, value);
	else
		gaslink_meter_set(m, to[live].chan, value);
}

static int bright_read_slow(struct gaslink_meter *m, unsigned int live)
{
	int ret;

	if (bright_of(m)->block)
		return 0;

	ret = bright_read_singles(m, BIT(live));
	if (!ret)
		bright_take(m, live);

	return ret;
}

static int bright_read_block(struct gaslink_meter *m)
{
	struct bright *b = bright_of(m);
	int ret = gaslink_meter_read_words(m, b->base, BLOCK_WORDS);

	if (ret == -EREMOTEIO) {
		b->block = false;
		m->cost_ms = SINGLES_COST_MS;
		gaslink_meter_reread_settings(m);
		gaslink_meter_unset(m, GAS, -EIO);
	}
	if (ret)
		return ret;

	memcpy(b->live, m->xfer.reply, sizeof(b->live));
	bright_note_start(b);
	bright_take(m, LIVE_SUPPLY);
	bright_take(m, LIVE_TEMP);
	bright_take(m, LIVE_CURRENT);
	bright_take(m, LIVE_RAW);

	return 0;
}

/* Polls for the end of a zero or a calibration, once a program has started one. */
static int bright_follow_controls(struct gaslink_meter *m)
{
	struct bright *b = bright_of(m);
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bright_controls); i++) {
		int ret;

		if (!(b->running & BIT(i)))
			continue;

		ret = gaslink_meter_read_words(m, bright_controls[i], 1);
		if (ret && ret != -EREMOTEIO)
			return ret;
		if (ret || get_unaligned_be16(m->xfer.reply) != CONTROL_BUSY)
			b->running &= ~BIT(i);
	}

	return 0;
}

/* Returns GL_RETAKE if the gas that is about to be read may not be a measurement. */
static int bright_read_status_first(struct gaslink_meter *m)
{
	const struct bright *b = bright_of(m);
	int ret;

	if (b->block || !gaslink_meter_has_gap(m))
		return 0;

	ret = bright_read_singles(m, BIT(LIVE_WARM_UP) | BIT(LIVE_INHIBIT));
	if (!ret && (bright_get(b->live, LIVE_WARM_UP) || bright_get(b->live, LIVE_INHIBIT)))
		return GL_RETAKE;

	return ret;
}

static bool bright_take_gas(struct gaslink_meter *m)
{
	const struct bright *b = bright_of(m);

	gaslink_meter_set_float(m, GAS, b->unit ?: GL_UNIT_PPM, bright_get(b->live, LIVE_GAS));

	return m->next.value[GAS].counts;
}

/*
 * A gas of exactly 0 may be a restart or a fault, which only the current and the
 * supply show. They are read at once if the gas has just fallen to 0, or if the
 * line is not saturated.
 */
static int bright_read_one_by_one(struct gaslink_meter *m)
{
	const struct bright *b = bright_of(m);
	bool had_gas = bright_get(b->live, LIVE_GAS), has_gas;
	int ret;

	ret = bright_read_singles(m, BIT(LIVE_GAS));
	if (ret)
		return ret;

	has_gas = bright_take_gas(m);
	if (!has_gas && (had_gas || !m->line_saturated))
		gaslink_meter_run_now(m, TASK_CURRENT);
	if (!bright_has_valid_supply(b) || (!has_gas && !bright_get(b->live, LIVE_CURRENT)))
		gaslink_meter_run_now(m, TASK_SUPPLY);

	return bright_read_singles(m, BIT(LIVE_WARM_UP) | BIT(LIVE_INHIBIT));
}

/* Without the range, only the loop current shows how far below zero the gas is. */
static bool bright_is_at_fault_level(struct gaslink_meter *m)
{
	const struct gaslink_core_value *loop = &m->next.value[LOOP_CURRENT];
	s32 gas = m->next.value[GAS].counts, range = bright_of(m)->range;

	if (range || gas >= 0)
		return gas < -range / FAULT_FRACTION;

	gaslink_meter_run_now(m, TASK_CURRENT);
	return loop->error || loop->counts < FAULT_CURRENT;
}

static int bright_read_live(struct gaslink_meter *m)
{
	int ret;

	if (!bright_of(m)->block)
		return bright_read_one_by_one(m);

	ret = bright_read_block(m);
	if (!ret)
		bright_take_gas(m);

	return ret;
}

static void bright_check_gas(struct gaslink_meter *m, bool held)
{
	const struct bright *b = bright_of(m);

	if (!bright_has_valid_supply(b))
		gaslink_crosscheck_fail(m);
	if (!held)
		gaslink_crosscheck_range(m, GAS, b->range);
	gaslink_crosscheck_current(m, &bright_output, m->next.value[GAS].counts, b->range, held);
}

static int bright_sample(struct gaslink_meter *m)
{
	bool was_starting = m->next.status[0] & BIT(STARTING);
	struct bright *b = bright_of(m);
	int ahead = bright_read_status_first(m);
	unsigned int chan;
	u8 status = 0;
	int ret;

	if (ahead < 0)
		return ahead;

	ret = bright_follow_controls(m) ?: bright_read_live(m);
	if (ret == -EREMOTEIO && was_starting)
		gaslink_meter_reread_settings(m);
	if (ret)
		return ret;

	if (b->starting || bright_get(b->live, LIVE_WARM_UP))
		status |= b->starting ? BIT(STARTING) : BIT(WARM_UP);
	if (bright_get(b->live, LIVE_INHIBIT))
		status |= BIT(INHIBITED);
	/* Inhibit may hold the output as low as a fault does. */
	if (!status && bright_is_at_fault_level(m))
		status |= BIT(FAULT_LEVEL);

	/* That low level may date from just before the inhibit ended. */
	if (status == BIT(FAULT_LEVEL) && !b->block &&
	    (ahead || m->next.status[0] & GENMASK(INHIBITED, STARTING))) {
		ret = bright_read_singles(m, BIT(LIVE_GAS));
		bright_take_gas(m);
		if (!bright_is_at_fault_level(m))
			status = 0;
	}

	for (chan = SUPPLY; b->starting && chan <= RAW_SIGNAL; chan++)
		gaslink_meter_unset(m, chan, -EAGAIN);
	/* Its gas, unit and range can be read only from now on. */
	if (was_starting && !b->starting) {
		status = (status & ~BIT(FAULT_LEVEL)) | BIT(WARM_UP);
		gaslink_meter_reread_settings(m);
	}
	m->next.status[0] = status | b->running << ZEROING;
	bright_check_gas(m, m->next.status[0]);
	if (!status && b->range && m->next.value[GAS].counts < -b->range / UNDER_RANGE_FRACTION)
		m->next.status[0] |= BIT(UNDER_RANGE);

	return ret ?: ahead;
}

static void bright_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer, bool answered)
{
	size_t i;

	for (i = 0; i < ARRAY_SIZE(bright_controls); i++)
		if (xfer->command == GL_MODBUS_WRITE &&
		    get_unaligned_be16(xfer->data) == bright_controls[i])
			bright_of(m)->running |= BIT(i);
}

#define SETTING_TASK(how, which, more, every_s, most_s) \
	{ .run = (how), .arg = (which), .flags = GL_DEFINES | (more), \
	  .interval_s = (every_s), .saturated_s = (most_s) }
#define SLOW_TASK(live, chan, how) \
	{ .run = bright_read_slow, .arg = (live), .flags = (how), .channels = BIT(chan), \
	  .interval_s = 2, .saturated_s = 15 }

static const struct gaslink_task bright_tasks[] = {
	{ .run = bright_find_base, .flags = GL_IDENTIFIES | GL_DEFINES },
	SETTING_TASK(gaslink_bright_read_name, 0, GL_OPTIONAL, 120, 300),
	SETTING_TASK(gaslink_bright_read_unit, 0, 0, 120, 300),
	SETTING_TASK(gaslink_bright_read_range, 0, GL_OPTIONAL, 120, 300),
	SETTING_TASK(gaslink_bright_read_level, 0, GL_OPTIONAL, 10, 30),
	SETTING_TASK(gaslink_bright_read_level, 1, GL_OPTIONAL, 10, 30),
	{ .run = bright_try_block, .interval_s = 30, .saturated_s = 30 },
	{ .run = gaslink_bright_read_serial, .channels = GL_DETAILS },
	{ .run = gaslink_bright_read_firmware, .channels = GL_DETAILS },
	[TASK_SUPPLY] = SLOW_TASK(LIVE_SUPPLY, SUPPLY, GL_CHECKS_GAS),
	[TASK_TEMP] = SLOW_TASK(LIVE_TEMP, TEMP, 0),
	[TASK_CURRENT] = SLOW_TASK(LIVE_CURRENT, LOOP_CURRENT, GL_CHECKS_GAS),
	[TASK_RAW] = SLOW_TASK(LIVE_RAW, RAW_SIGNAL, 0),
};

const struct gaslink_model gaslink_model_xgard_bright = {
	.name = "xgard-bright",
	.protocol = GL_PROTO_MODBUS,
	.wire = { .speed = 9600, .data_bits = 8, .parity = 'N', .stop_bits = 2 },
	.address = 1,
	.min_silence_ms = 5,
	.cost_ms = 115,
	.layout = &bright_layout,
	.compares = GENMASK(GL_ALARMS - 1, 0),
	.conditions = bright_conditions,
	.num_conditions = ARRAY_SIZE(bright_conditions),
	.tasks = bright_tasks,
	.num_tasks = ARRAY_SIZE(bright_tasks),
	.sample = bright_sample,
	.observe = bright_observe,
};
