// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Crowcon Xgard Bright, Modbus RTU.
 *
 * One address names one whole value, however many words it has. The gas
 * register mirrors the analogue output, so inhibit and faults show there as
 * made-up levels, and no register tells of a fault or an alarm.
 */

#include "../meter/model.h"
#include "../meter/units.h"
#include "../proto/fixed.h"
#include "../proto/modbus.h"

/* Addresses on the wire, one below the manual's register numbers */
#define REG_FIRMWARE		2
#define REG_SERIAL		3
#define REG_GAS_NAME		199
#define REG_GAS_UNIT		200
#define REG_GAS_RANGE		201
#define REG_ZERO		202
#define REG_CALIBRATE		206
#define REG_ALARM1		399

#define TEXT_WORDS		8
#define FLOAT_WORDS		2
#define FLOAT_ONE		0x3f800000
#define INITIALISING		0xffff
#define CONTROL_BUSY		1

#define MIN_SUPPLY_MV		5000
#define MAX_SUPPLY_MV		60000
/* Further below zero than a twentieth of the range, it is signalling a fault. */
#define FAULT_FRACTION		20
/* 20.9 %, in parts per billion */
#define OXYGEN_IN_AIR		209000000

#define BLOCK_WORDS		11
#define SINGLES_COST_MS		400

/* The live values, in the order of their addresses */
enum {
	LIVE_GAS, LIVE_WARM_UP, LIVE_SUPPLY, LIVE_TEMP, LIVE_CURRENT, LIVE_INHIBIT, LIVE_RAW,
	LIVES
};

enum { GAS, SUPPLY, TEMP, LOOP_CURRENT, RAW_SIGNAL };
enum { STARTING, WARM_UP, INHIBITED, FAULT_LEVEL, ZEROING, CALIBRATING };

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
} bright_lives[LIVES] = {
	[LIVE_GAS]	= { 2, 0, 500 },
	[LIVE_WARM_UP]	= { 1, 4, 0 },
	[LIVE_SUPPLY]	= { 2, 6, 0 },
	[LIVE_TEMP]	= { 2, 10, 500 },
	[LIVE_CURRENT]	= { 2, 14, 100 },
	[LIVE_INHIBIT]	= { 1, 18, 0 },
	[LIVE_RAW]	= { 1, 20, 20000 },
};

/* The manual puts the live values at both. */
static const u16 bright_bases[] = { 1000, 998 };
static const u16 bright_controls[] = { REG_ZERO, REG_CALIBRATE };

struct bright {
	u8 live[2 * BLOCK_WORDS];
	u16 base;
	s32 range;		/* in counts; 0 until it is known */
	u8 unit;
	u8 running;		/* a bit for each of the controls */
	bool block;		/* one read of all live values has proved right */
	bool no_block;		/* it was refused */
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
};

static struct bright *bright_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct bright);
}

/* The address of its live values, once it has been identified. */
u16 gaslink_bright_base(struct gaslink_meter *m)
{
	return bright_of(m)->base;
}

static u32 bright_get(const u8 *block, unsigned int live)
{
	const u8 *value = block + bright_lives[live].at;

	return bright_lives[live].words == 1 ? get_unaligned_be16(value) :
					       get_unaligned_be32(value);
}

static bool bright_starting(const struct bright *b)
{
	return bright_get(b->live, LIVE_WARM_UP) == INITIALISING;
}

/* Reads the values that have a bit in @lives, one by one and in order. */
static int bright_read_singles(struct gaslink_meter *m, unsigned int lives)
{
	struct bright *b = bright_of(m);
	unsigned int i;
	int ret;

	for (i = 0; i < LIVES; i++) {
		if (!(lives & BIT(i)))
			continue;

		ret = gaslink_meter_read_words(m, b->base + i, bright_lives[i].words);
		if (ret)
			return ret;
		memcpy(b->live + bright_lives[i].at, m->xfer.reply, m->xfer.reply_len);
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

/* At the wrong base the supply voltage reads as gas, so the neighbours must fit. */
static int bright_find_base(struct gaslink_meter *m, unsigned int arg)
{
	struct bright *b = bright_of(m);
	u16 before = b->base;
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
		ret = bright_read_singles(m, BIT(LIVE_GAS) | BIT(LIVE_WARM_UP) | BIT(LIVE_SUPPLY));
		if (!ret && bright_plausible(b->live))
			return 0;
		if (ret && ret != -EREMOTEIO) {
			b->base = before;
			return ret;
		}
	}

	b->base = before;
	return -EREMOTEIO;
}

static bool bright_alike(const u8 *singles, const u8 *block, unsigned int live)
{
	s64 a = bright_get(singles, live), b = bright_get(block, live);
	s32 x, y;

	if (a == b)
		return true;

	if (bright_lives[live].words == 1) {
		a *= 1000;
		b *= 1000;
	} else {
		if (gaslink_fixed_from_float(a, 1, 3, &x) || gaslink_fixed_from_float(b, 1, 3, &y))
			return false;
		a = x;
		b = y;
	}

	return max_t(s64, a - b, b - a) <= (max_t(s64, a, -a) >> 4) + bright_lives[live].drift;
}

/* The manual promises no block read, so one is used only once it has agreed. */
static int bright_try_block(struct gaslink_meter *m, unsigned int arg)
{
	struct bright *b = bright_of(m);
	u8 block[sizeof(b->live)];
	unsigned int i;
	int ret;

	if (b->block || b->no_block || bright_starting(b))
		return 0;

	ret = gaslink_meter_read_words(m, b->base, BLOCK_WORDS);
	if (ret) {
		b->no_block = ret == -EREMOTEIO;
		return b->no_block ? 0 : ret;
	}

	memcpy(block, m->xfer.reply, sizeof(block));
	ret = bright_read_singles(m, GENMASK(LIVES - 1, 0));
	if (ret || bright_starting(b) || !bright_plausible(block))
		return ret;

	for (i = 0; i < LIVES; i++)
		if (!bright_alike(b->live, block, i))
			return 0;

	b->block = true;
	m->cost_ms = m->model->cost_ms;

	return 0;
}

static int bright_read_text(struct gaslink_meter *m, u16 reg, char *text)
{
	int ret = gaslink_meter_read_words(m, reg, TEXT_WORDS);

	if (!ret)
		gaslink_core_text(text, m->xfer.reply, m->xfer.reply_len);

	return ret;
}

static int bright_read_identity(struct gaslink_meter *m, unsigned int reg)
{
	return bright_read_text(m, reg, reg == REG_SERIAL ? m->next.serial : m->next.firmware);
}

/* A float in the gas's unit that must be above zero; @counts is 0 if it is not. */
static int bright_read_amount(struct gaslink_meter *m, u16 reg, s32 *counts)
{
	int ret = gaslink_meter_read_words(m, reg, FLOAT_WORDS);

	if (ret)
		return ret;

	if (gaslink_core_convert(&m->draft.chan[GAS], bright_of(m)->unit,
				 get_unaligned_be32(m->xfer.reply), counts) || *counts < 0)
		*counts = 0;

	return 0;
}

static int bright_read_level(struct gaslink_meter *m, unsigned int alarm)
{
	const struct gaslink_chan *gas = &m->draft.chan[GAS];
	struct gaslink_level level = { .known = true };
	s32 hysteresis = 0;
	int ret;

	ret = bright_read_amount(m, REG_ALARM1 + alarm, &level.on);
	if (ret || bright_starting(bright_of(m)))
		return ret;

	/* One unit, as in the instrument; but a level below that must clear too. */
	gaslink_core_convert(gas, bright_of(m)->unit, FLOAT_ONE, &hysteresis);
	if (hysteresis >= level.on)
		hysteresis = level.on / 2;

	level.known = level.on;
	level.falling = gas->substance == GL_O2 && gas->kind == GL_CONCENTRATION &&
			level.on < OXYGEN_IN_AIR;
	level.off = level.falling ? level.on + hysteresis : level.on - hysteresis;
	m->next.level[alarm] = level;

	return 0;
}

static int bright_read_gas_type(struct gaslink_meter *m, unsigned int arg)
{
	char name[GL_TEXT_SIZE], unit[GL_TEXT_SIZE];
	struct bright *b = bright_of(m);
	unsigned int i;
	int ret;

	ret = bright_read_text(m, REG_GAS_NAME, name) ?: bright_read_text(m, REG_GAS_UNIT, unit);
	if (ret)
		return ret;
	if (!unit[0])
		return -EREMOTEIO;

	gaslink_meter_name_gas(m, name);
	b->unit = gaslink_core_gas_unit(unit, m->draft.chan[GAS].substance);
	gaslink_meter_define_gas(m, GAS, b->unit, unit);

	ret = bright_read_amount(m, REG_GAS_RANGE, &b->range);
	if (!ret && !b->range)
		return -EREMOTEIO;

	/* The very first sample must already be compared with the levels. */
	for (i = 0; !ret && i < GL_ALARMS; i++) {
		if (!m->trusted || !m->next.level[i].known)
			ret = bright_read_level(m, i);
		if (ret == -EREMOTEIO)
			ret = 0;
	}

	return ret;
}

static void bright_take(struct gaslink_meter *m, unsigned int live)
{
	static const struct {
		u8 chan;
		u8 unit;
	} to[LIVES] = {
		[LIVE_SUPPLY] = { SUPPLY, GL_UNIT_MILLIVOLT },
		[LIVE_TEMP] = { TEMP, GL_UNIT_CELSIUS },
		[LIVE_CURRENT] = { LOOP_CURRENT, GL_UNIT_MILLIAMP },
		[LIVE_RAW] = { RAW_SIGNAL, 0 },
	};
	const struct bright *b = bright_of(m);
	u32 value = bright_get(b->live, live);

	if (bright_starting(b))
		gaslink_meter_unset(m, to[live].chan, -EAGAIN);
	else if (to[live].unit)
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
		gaslink_meter_review(m);
		gaslink_meter_unset(m, GAS, -EIO);
	}
	if (ret)
		return ret;

	memcpy(b->live, m->xfer.reply, sizeof(b->live));
	bright_take(m, LIVE_SUPPLY);
	bright_take(m, LIVE_TEMP);
	bright_take(m, LIVE_CURRENT);
	bright_take(m, LIVE_RAW);

	return 0;
}

/* Only after someone has started a zero or a calibration is its end asked for. */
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

/* Returns GL_RETAKE if the gas that is about to be read may be made up. */
static int bright_look_ahead(struct gaslink_meter *m)
{
	const struct bright *b = bright_of(m);
	int ret;

	if (b->block || !gaslink_meter_lapsed(m))
		return 0;

	ret = bright_read_singles(m, BIT(LIVE_WARM_UP) | BIT(LIVE_INHIBIT));
	if (!ret && (bright_get(b->live, LIVE_WARM_UP) || bright_get(b->live, LIVE_INHIBIT)))
		return GL_RETAKE;

	return ret;
}

static int bright_sample(struct gaslink_meter *m)
{
	const struct gaslink_core_value *gas = &m->next.value[GAS];
	struct bright *b = bright_of(m);
	int ahead = bright_look_ahead(m);
	bool was_starting = bright_starting(b);
	u8 status = 0;
	int ret;

	if (ahead < 0)
		return ahead;

	ret = bright_follow_controls(m) ?:
	      b->block ? bright_read_block(m) : bright_read_singles(m, BIT(LIVE_GAS));
	if (ret)
		return ret;

	gaslink_meter_set_float(m, GAS, b->unit ?: GL_UNIT_PPM, bright_get(b->live, LIVE_GAS));
	ret = b->block ? 0 : bright_read_singles(m, BIT(LIVE_WARM_UP) | BIT(LIVE_INHIBIT));
	if (ret)
		return ret;

	if (bright_get(b->live, LIVE_WARM_UP))
		status |= bright_starting(b) ? BIT(STARTING) : BIT(WARM_UP);
	if (bright_get(b->live, LIVE_INHIBIT))
		status |= BIT(INHIBITED);
	/* Inhibit may hold the output as low as a fault does. */
	if (!status && b->range && gas->counts < -b->range / FAULT_FRACTION)
		status |= BIT(FAULT_LEVEL);

	/* That low level may date from just before the inhibit ended. */
	if (status == BIT(FAULT_LEVEL) && !b->block &&
	    (ahead || m->next.status[0] & GENMASK(INHIBITED, STARTING))) {
		ret = bright_read_singles(m, BIT(LIVE_GAS));
		gaslink_meter_set_float(m, GAS, b->unit, bright_get(b->live, LIVE_GAS));
		if (gas->counts >= -b->range / FAULT_FRACTION)
			status = 0;
	}

	/* Its gas, unit and range can be read only from now on. */
	if (was_starting && !bright_starting(b)) {
		status = (status & ~BIT(FAULT_LEVEL)) | BIT(WARM_UP);
		gaslink_meter_review(m);
	}
	m->next.status[0] = status | b->running << ZEROING;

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

#define SLOW_TASK(live, chan) \
	{ .run = bright_read_slow, .arg = (live), .channels = BIT(chan), \
	  .interval_s = 2, .saturated_s = 15 }

static const struct gaslink_task bright_tasks[] = {
	{ .run = bright_find_base, .flags = GL_IDENTIFIES | GL_DEFINES },
	{ .run = bright_read_gas_type, .flags = GL_DEFINES, .interval_s = 120, .saturated_s = 300 },
	{ .run = bright_try_block, .interval_s = 30, .saturated_s = 30 },
	{ .run = bright_read_level, .arg = 0, .interval_s = 10, .saturated_s = 30 },
	{ .run = bright_read_level, .arg = 1, .interval_s = 10, .saturated_s = 30 },
	{ .run = bright_read_identity, .arg = REG_SERIAL, .channels = GL_DETAILS },
	{ .run = bright_read_identity, .arg = REG_FIRMWARE, .channels = GL_DETAILS },
	SLOW_TASK(LIVE_SUPPLY, SUPPLY),
	SLOW_TASK(LIVE_TEMP, TEMP),
	SLOW_TASK(LIVE_CURRENT, LOOP_CURRENT),
	SLOW_TASK(LIVE_RAW, RAW_SIGNAL),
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
