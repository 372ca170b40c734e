// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Crowcon Xgard Bright: its identity, and its gas, unit, range and alarm levels. */

#include "xgard-bright.h"

/* Addresses on the wire, one below the manual's register numbers */
#define REG_MODEL		0
#define REG_FIRMWARE		2
#define REG_SERIAL		3
#define REG_START_UP		99
#define REG_GAS_NAME		199
#define REG_GAS_UNIT		200
#define REG_GAS_RANGE		201
#define REG_ALARM1		399

#define MODEL_NAME		"Xgard"
#define TEXT_WORDS		8
#define FLOAT_WORDS		2
#define FLOAT_ONE		0x3f800000
/* 20.9 %, in parts per billion, and how far a working sensor may deviate from that */
#define OXYGEN_IN_AIR		209000000
#define OXYGEN_MARGIN		2000000
/* The widest range of a sensor for oxygen in air, and the lowest alarm level that is usual */
#define OXYGEN_MAX_RANGE	300000000
#define OXYGEN_MIN_LEVEL	150000000

static int bright_read_text(struct gaslink_meter *m, u16 reg, char *text)
{
	int ret = gaslink_meter_read_words(m, reg, TEXT_WORDS);

	if (!ret)
		gaslink_core_text(text, m->xfer.reply, m->xfer.reply_len);

	return ret;
}

/* Identifies a device whose live values do not prove that it is a Bright. */
bool gaslink_bright_is_recognised(struct gaslink_meter *m)
{
	char name[GL_TEXT_SIZE];

	if (!gaslink_meter_read_words(m, REG_START_UP, 1) &&
	    get_unaligned_be16(m->xfer.reply) == INITIALISING)
		return true;

	return !bright_read_text(m, REG_MODEL, name) &&
	       !strncasecmp(name, MODEL_NAME, strlen(MODEL_NAME));
}

int gaslink_bright_read_serial(struct gaslink_meter *m, unsigned int arg)
{
	return bright_read_text(m, REG_SERIAL, m->next.serial);
}

int gaslink_bright_read_firmware(struct gaslink_meter *m, unsigned int arg)
{
	return bright_read_text(m, REG_FIRMWARE, m->next.firmware);
}

/* A new gas or unit found by routine polling has a new range and new levels too. */
static void bright_follow_change(struct gaslink_meter *m)
{
	if (m->delivered && !gaslink_core_same_layout(&m->layout, &m->draft))
		gaslink_meter_reread_settings(m);
}

int gaslink_bright_read_name(struct gaslink_meter *m, unsigned int arg)
{
	char name[GL_TEXT_SIZE];
	int ret = bright_read_text(m, REG_GAS_NAME, name);

	if (ret)
		return ret;

	gaslink_meter_name_gas(m, name);
	bright_follow_change(m);

	return 0;
}

int gaslink_bright_read_unit(struct gaslink_meter *m, unsigned int arg)
{
	struct gaslink_chan *gas = &m->draft.chan[GAS];
	struct bright *b = bright_of(m);
	char unit[GL_TEXT_SIZE];
	int ret;

	ret = bright_read_text(m, REG_GAS_UNIT, unit);
	if (ret)
		return ret;
	if (!unit[0])
		return -EREMOTEIO;

	/* A unit such as "%O2" names the gas, whatever its name is. */
	gas->substance = gaslink_core_substance(unit) ?: gaslink_core_substance(m->draft.gas_name);
	b->unit = gaslink_core_gas_unit(unit, gas->substance);
	gaslink_meter_define_gas(m, GAS, b->unit, unit);
	bright_follow_change(m);

	return 0;
}

/* A float in the gas's unit that must be above zero; @counts is 0 if it is not, or is refused. */
static int bright_read_amount(struct gaslink_meter *m, u16 reg, s32 *counts)
{
	int ret = gaslink_meter_read_words(m, reg, FLOAT_WORDS);

	if (ret && ret != -EREMOTEIO)
		return ret;

	if (ret || gaslink_core_convert(&m->draft.chan[GAS], bright_of(m)->unit,
					get_unaligned_be32(m->xfer.reply), counts) || *counts < 0)
		*counts = 0;

	return ret;
}

int gaslink_bright_read_range(struct gaslink_meter *m, unsigned int arg)
{
	return bright_read_amount(m, REG_GAS_RANGE, &bright_of(m)->range);
}

/* An oxygen sensor whose range ends below 20.9 % monitors an inert gas for rising oxygen. */
static bool bright_is_in_air(struct gaslink_meter *m)
{
	const struct bright *b = bright_of(m);

	return m->draft.chan[GAS].substance == GL_O2 && b->unit == GL_UNIT_VOLUME &&
	       (!b->range || b->range >= OXYGEN_IN_AIR);
}

/* Are the range and @level those of an alarm for lack of oxygen? */
static bool bright_fits_oxygen(struct gaslink_meter *m, s64 level)
{
	const struct gaslink_chan *gas = &m->draft.chan[GAS];
	const struct bright *b = bright_of(m);
	s64 range = b->range;
	s8 exponent;

	/* Any percent but %LEL may be by volume. */
	if (b->unit == GL_UNIT_LEL || !strchr(gas->unit, '%'))
		return false;

	for (exponent = gas->exponent; exponent > GL_PPB; exponent--) {
		range *= 10;
		level *= 10;
	}

	return range >= OXYGEN_IN_AIR && range <= OXYGEN_MAX_RANGE &&
	       level >= OXYGEN_MIN_LEVEL && level < OXYGEN_IN_AIR;
}

/* The detector does not report an alarm's direction, so it is derived from the gas. */
static bool bright_knows_direction(struct gaslink_meter *m, s32 level)
{
	u8 substance = m->draft.chan[GAS].substance, unit = bright_of(m)->unit;

	if (substance == GL_O2)
		return unit != GL_UNIT_UNKNOWN;
	/* The name may be a spelling of oxygen that is not recognised. */
	if (substance == GL_OTHER_GAS && bright_fits_oxygen(m, level))
		return false;

	return m->draft.gas_name[0] || (unit != GL_UNIT_UNKNOWN && unit != GL_UNIT_VOLUME);
}

int gaslink_bright_read_level(struct gaslink_meter *m, unsigned int alarm)
{
	s32 air = bright_is_in_air(m) ? OXYGEN_IN_AIR : 0, hysteresis = 0, room;
	const struct bright *b = bright_of(m);
	struct gaslink_level level = { 0 };
	int ret;

	ret = bright_read_amount(m, REG_ALARM1 + alarm, &level.on);
	if (ret || b->starting)
		return ret;

	/* The hysteresis is one unit, as in the detector, but alarms must clear in clean air. */
	level.falling = level.on < air;
	room = level.falling ? air - level.on : level.on - air;
	gaslink_core_convert(&m->draft.chan[GAS], b->unit, FLOAT_ONE, &hysteresis);
	if (hysteresis >= room - (air ? OXYGEN_MARGIN : 0))
		hysteresis = room / 2;

	level.known = level.on && bright_knows_direction(m, level.on);
	level.off = level.falling ? level.on + hysteresis : level.on - hysteresis;
	m->next.level[alarm] = level;

	return 0;
}
