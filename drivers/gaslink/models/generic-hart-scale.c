// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Any HART device: the kind and the resolution of each channel.
 *
 * A change of either makes the driver register its IIO device again. That is
 * better than a wrong value, so the resolution changes when it no longer suits
 * the value.
 */

#include "../proto/fixed.h"
#include "generic-hart.h"

#define READ_RANGE		15
#define RANGE_UNIT		2
#define RANGE_UPPER		3
#define RANGE_LOWER		7
#define RANGE_DAMPING		11
#define RANGE_LEN		11

/* A channel can hold this many times the range, or the present value. */
#define HEADROOM		100
/* A value with fewer counts has lost resolution because of an earlier, larger value. */
#define FEW_COUNTS		100000
/* A new range changes the resolution only if it gains this many digits. */
#define RANGE_DIGITS		3
/* This holds up to 21474 %LEL, which is more than any pure gas. */
#define LEL_EXPONENT		(-5)

static const char *const generic_labels[VARIABLES] = { "pv", "sv", "tv", "qv" };

/* One resolution suits every range of a temperature or a gas. */
static bool generic_is_fitted(u8 unit)
{
	return gaslink_core_unit_kind(unit) != GL_TEMPERATURE && !gaslink_core_is_gas_unit(unit);
}

/* Makes the counts coarser until HEADROOM times the float at @value fits. */
static void generic_widen(struct gaslink_chan *chan, u8 unit, const u8 *value)
{
	s32 counts;

	while (generic_is_fitted(unit) && chan->exponent < GL_MAX_EXPONENT &&
	       !gaslink_core_convert(chan, unit, get_unaligned_be32(value), &counts) &&
	       (counts >= S32_MAX / HEADROOM || counts <= -S32_MAX / HEADROOM))
		chan->exponent++;
}

static s8 generic_exponent(u8 unit)
{
	if (generic_is_fitted(unit))
		return (s8)max_t(int, -GL_MAX_EXPONENT,
				 gaslink_core_unit_size(unit) - DEFAULT_DIGITS);
	if (unit == GL_UNIT_LEL)
		return LEL_EXPONENT;

	return gaslink_core_unit_kind(unit) == GL_CONCENTRATION ? GL_PPB : 0;
}

static void generic_define(struct gaslink_meter *m, unsigned int i, u8 unit, const u8 *value)
{
	struct gaslink_chan *chan = &m->draft.chan[generic_chan(m, i)];
	enum gaslink_core_kind kind = gaslink_core_unit_kind(unit);
	struct generic *g = generic_of(m);
	bool same = g->unit[i] && kind == chan->kind && kind != GL_UNITLESS;

	g->unit[i] = unit;
	gaslink_core_unit_name(unit, chan->unit);
	if (same)
		return;

	chan->label = generic_labels[i];
	chan->kind = kind;
	chan->gas = !i || (kind != GL_TEMPERATURE && kind != GL_VOLTAGE && kind != GL_CURRENT);
	g->finest[i] = generic_exponent(unit);
	chan->exponent = g->finest[i];
	generic_widen(chan, unit, value);

	if (!i) {
		g->ranged = false;
		g->lower = 0;
		g->upper = 0;
		gaslink_meter_reread_settings(m);
	}
}

/* Returns false the first time that a value overflows its channel, as it may be a glitch. */
static bool generic_rescale(struct gaslink_meter *m, unsigned int i, u8 unit, const u8 *value)
{
	struct gaslink_chan *chan = &m->draft.chan[generic_chan(m, i)];
	u32 bits = get_unaligned_be32(value);
	struct generic *g = generic_of(m);
	bool again = g->overflowed & BIT(i);
	s32 size;

	g->overflowed &= ~BIT(i);
	if (!generic_is_fitted(unit) ||
	    gaslink_core_convert(chan, unit, bits & GL_FLOAT_MAGNITUDE, &size))
		return true;

	if (size == S32_MAX) {
		g->overflowed |= BIT(i);
		if (!again)
			return false;
	} else if (size >= FEW_COUNTS || !(bits & GL_FLOAT_MAGNITUDE) ||
		   chan->exponent <= g->finest[i]) {
		return true;
	}

	chan->exponent = g->finest[i];
	generic_widen(chan, unit, value);

	return true;
}

/* @variable is a unit code and a float. */
void gaslink_generic_take(struct gaslink_meter *m, unsigned int i, const u8 *variable)
{
	unsigned int chan = generic_chan(m, i);
	struct generic *g = generic_of(m);
	const u8 *value = variable + 1;
	u8 unit = variable[0];
	s8 exponent;

	if (m->xfer.code != GL_HART_NOT_UPDATED) {
		g->peer.unit[i] = unit;
		g->peer.bits[i] = get_unaligned_be32(value);
	}
	if (!unit || unit == GL_UNIT_NOT_USED) {
		gaslink_meter_unset(m, chan, -EIO);
		return;
	}
	if (unit != g->unit[i])
		generic_define(m, i, unit, value);

	exponent = m->draft.chan[chan].exponent;
	if (!generic_rescale(m, i, unit, value)) {
		g->retake = true;
		return;
	}

	if (m->draft.chan[chan].exponent != exponent ||
	    !gaslink_core_same_layout(&m->layout, &m->draft))
		gaslink_meter_unset(m, chan, -EIO);
	gaslink_hart_set(m, chan, unit, value);
}

static void generic_fit_to_range(struct gaslink_meter *m)
{
	struct gaslink_chan *pv = &m->draft.chan[generic_chan(m, 0)], fit = *pv;
	struct generic *g = generic_of(m);
	const u8 *reply = m->xfer.reply;

	fit.exponent = -GL_MAX_EXPONENT;
	generic_widen(&fit, reply[RANGE_UNIT], reply + RANGE_UPPER);
	generic_widen(&fit, reply[RANGE_UNIT], reply + RANGE_LOWER);

	if (!g->ranged || fit.exponent <= g->finest[0] - RANGE_DIGITS)
		g->finest[0] = fit.exponent;
	if (!g->ranged && fit.exponent != pv->exponent) {
		pv->exponent = fit.exponent;
		gaslink_meter_unset(m, generic_chan(m, 0), -EIO);
	}
	g->ranged = true;
}

/* The range sets the PV's resolution or, for a gas, the loop current to expect. */
int gaslink_generic_read_range(struct gaslink_meter *m, unsigned int arg)
{
	struct gaslink_chan pv = m->draft.chan[generic_chan(m, 0)];
	struct generic *g = generic_of(m);
	bool fitted = generic_is_fitted(g->unit[0]);
	const u8 *reply = m->xfer.reply;
	s32 upper, lower;
	u8 unit;
	int ret;

	if (!fitted && !generic_is_gas(m))
		return GL_SKIP;

	g->lower = 0;
	g->upper = 0;
	g->damping_ms = 0;
	ret = gaslink_hart_ask(m, READ_RANGE, NULL, 0, RANGE_LEN);
	if (ret)
		return ret;

	unit = reply[RANGE_UNIT];
	if (fitted)
		pv.exponent = -GL_MAX_EXPONENT;
	if (gaslink_core_convert(&pv, unit, get_unaligned_be32(reply + RANGE_UPPER), &upper) ||
	    gaslink_core_convert(&pv, unit, get_unaligned_be32(reply + RANGE_LOWER), &lower) ||
	    (!upper && !lower) || (pv.kind == GL_UNITLESS && unit != g->unit[0]))
		return 0;

	if (fitted) {
		generic_fit_to_range(m);
		return 0;
	}

	g->lower = lower;
	g->upper = upper;
	if (m->xfer.reply_len >= RANGE_DAMPING + sizeof(u32))
		gaslink_fixed_from_float(get_unaligned_be32(reply + RANGE_DAMPING), 1, 3,
					 &g->damping_ms);

	return 0;
}
