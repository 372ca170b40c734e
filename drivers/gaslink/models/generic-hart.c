// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Any HART 5, 6 or 7 device, by universal commands alone. Its units decide its
 * channels, and its range their resolution.
 */

#include "hart-device.h"

#define READ_CURRENT		2
#define READ_RANGE		15
#define RANGE_UNIT		2
#define RANGE_UPPER		3
#define RANGE_LOWER		7
#define RANGE_LEN		11

#define NOT_IMPLEMENTED		64

#define VARIABLES		GL_HART_VARIABLES
#define LOOP_CURRENT		VARIABLES
#define CODE_PV			246

/* In a slot of command 9 */
#define SLOT_UNIT		2
#define SLOT_STATUS		7
#define UNSUPPORTED		0x30
#define QUALITY(status)		((status) >> 6)
#define QUALITY_BAD		0
#define QUALITY_POOR		1
#define QUALITY_FIXED		2
#define LIMIT(status)		(((status) >> 4) & 3)
#define LIMIT_CONSTANT		3

/* In the reply to command 48 */
#define STATUS_EXTENDED		6
#define STATUS_STANDARD0	8
#define STATUS_STANDARD1	9
#define STATUS_STANDARD2	11
#define STATUS_TAIL		14

/* Places in a sample's status */
#define AT_VARIABLES		1
#define VARIABLE_BAD		BIT(0)
#define VARIABLE_FIXED		BIT(1)
#define VARIABLE_POOR		BIT(2)
#define VARIABLE_LIMITED	BIT(3)
#define AT_EXTENDED		5
#define AT_STANDARD		6
#define AT_OWN			9
#define OWN_SPECIFIC		BIT(0)
#define OWN_NOT_UPDATED		BIT(1)

/* With no range known, a count is a ten-thousandth of the device's unit. */
#define DEFAULT_DIGITS		4
/* A channel has room for this many times the range, or the value at hand. */
#define HEADROOM		100
/* What IIO can print as a scale */
#define MAX_EXPONENT		9

/* Where the values and their status come from */
enum generic_source {
	FROM_DYNAMIC,		/* command 3, which has no status */
	FROM_PV,		/* command 1, for a device that refuses command 3 */
	FROM_SLOTS,		/* command 9, by the codes for PV to QV */
	FROM_BOTH,		/* command 3, and the status of variables 0 to 3 */
};

struct generic {
	struct gaslink_hart_peer peer;
	u8 source;
	u8 slots;		/* that command 9 is asked for */
	u8 judged;		/* a bit for each whose status is its variable's */
	u8 unit[VARIABLES];
	bool ranged;		/* the PV's resolution has been fitted to its range */
	bool has_dynamic;	/* it has answered command 3 */
	bool no_status;		/* it lacks command 48 */
};

static const char *const generic_labels[VARIABLES] = { "pv", "sv", "tv", "qv" };

static const struct gaslink_layout generic_layout = {
	.has = GL_HAS_SERIAL | GL_HAS_FIRMWARE,
	.chan = {
		[0] = { .label = "pv", .unit = "none", .exponent = -DEFAULT_DIGITS, .gas = true },
		[LOOP_CURRENT] = GL_MILLIAMPS("loop_current"),
	},
};

static const struct gaslink_condition generic_conditions[] = {
	GL_HART_CONDITIONS(GL_BROKEN),
	[GL_BIT(1, 0)] = { "pv_bad", GL_BROKEN },
	[GL_BIT(1, 1)] = { "pv_fixed", GL_HELD },
	[GL_BIT(1, 2)] = { "pv_poor_accuracy", GL_NOTE },
	[GL_BIT(1, 3)] = { "pv_limited", GL_NOTE },
	[GL_BIT(2, 0)] = { "sv_bad", GL_NOTE },
	[GL_BIT(2, 1)] = { "sv_fixed", GL_NOTE },
	[GL_BIT(2, 2)] = { "sv_poor_accuracy", GL_NOTE },
	[GL_BIT(2, 3)] = { "sv_limited", GL_NOTE },
	[GL_BIT(3, 0)] = { "tv_bad", GL_NOTE },
	[GL_BIT(3, 1)] = { "tv_fixed", GL_NOTE },
	[GL_BIT(3, 2)] = { "tv_poor_accuracy", GL_NOTE },
	[GL_BIT(3, 3)] = { "tv_limited", GL_NOTE },
	[GL_BIT(4, 0)] = { "qv_bad", GL_NOTE },
	[GL_BIT(4, 1)] = { "qv_fixed", GL_NOTE },
	[GL_BIT(4, 2)] = { "qv_poor_accuracy", GL_NOTE },
	[GL_BIT(4, 3)] = { "qv_limited", GL_NOTE },
	[GL_BIT(5, 0)] = { "maintenance_required", GL_NOTE },
	[GL_BIT(5, 1)] = { "variable_alert", GL_NOTE },
	[GL_BIT(5, 2)] = { "critical_power_failure", GL_NOTE },
	[GL_BIT(5, 3)] = { "failure", GL_BROKEN },
	[GL_BIT(5, 4)] = { "out_of_specification", GL_NOTE },
	[GL_BIT(5, 5)] = { "function_check", GL_HELD },
	[GL_BIT(6, 0)] = { "variable_simulated", GL_HELD },
	[GL_BIT(6, 1)] = { "nonvolatile_memory_defect", GL_NOTE },
	[GL_BIT(6, 2)] = { "volatile_memory_defect", GL_NOTE },
	[GL_BIT(6, 3)] = { "watchdog_reset", GL_NOTE },
	[GL_BIT(6, 4)] = { "supply_out_of_range", GL_NOTE },
	[GL_BIT(6, 5)] = { "environment_out_of_range", GL_NOTE },
	[GL_BIT(6, 6)] = { "electronic_defect", GL_NOTE },
	[GL_BIT(6, 7)] = { "config_locked", GL_NOTE },
	[GL_BIT(7, 0)] = { "status_simulated", GL_NOTE },
	[GL_BIT(7, 1)] = { "discrete_variable_simulated", GL_NOTE },
	[GL_BIT(7, 2)] = { "event_overflow", GL_NOTE },
	[GL_BIT(7, 3)] = { "supply_needs_service", GL_NOTE },
	[GL_BIT(8, 0)] = { "subdevice_list_changed", GL_NOTE },
	[GL_BIT(8, 1)] = { "duplicate_master", GL_NOTE },
	[GL_BIT(8, 2)] = { "subdevice_mismatch", GL_NOTE },
	[GL_BIT(8, 3)] = { "duplicate_subdevice", GL_NOTE },
	[GL_BIT(8, 4)] = { "stale_data", GL_BROKEN },
	[GL_BIT(9, 0)] = { "device_specific_status", GL_NOTE },
	[GL_BIT(9, 1)] = { "not_updated", GL_NOTE },
};

static struct generic *generic_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct generic);
}

/* A description that builds on this model puts its own channels first. */
static unsigned int generic_chan(const struct gaslink_meter *m, unsigned int variable)
{
	return m->model->first_variable + variable;
}

/* A milli-degree, or a part per billion, suits every range. */
static bool generic_is_fitted(const struct gaslink_chan *chan)
{
	return chan->kind != GL_TEMPERATURE && chan->kind != GL_CONCENTRATION;
}

/* Makes the counts coarser until @times the float at @value fits in. */
static void generic_widen(struct gaslink_chan *chan, u8 unit, const u8 *value, s32 times)
{
	s32 counts;

	while (generic_is_fitted(chan) && chan->exponent < MAX_EXPONENT &&
	       !gaslink_core_convert(chan, unit, get_unaligned_be32(value), &counts) &&
	       (counts >= S32_MAX / times || counts <= -S32_MAX / times))
		chan->exponent++;
}

static void generic_define(struct gaslink_meter *m, unsigned int i, u8 unit, const u8 *value)
{
	enum gaslink_core_kind kind = gaslink_core_unit_kind(unit);
	struct gaslink_chan *chan = &m->draft.chan[generic_chan(m, i)];
	struct generic *g = generic_of(m);
	bool same = g->unit[i] && kind == chan->kind && kind != GL_UNITLESS;

	g->unit[i] = unit;
	gaslink_core_unit_name(unit, chan->unit);
	if (same)
		return;

	chan->label = generic_labels[i];
	chan->kind = kind;
	chan->gas = !i || (kind != GL_TEMPERATURE && kind != GL_VOLTAGE && kind != GL_CURRENT);
	if (generic_is_fitted(chan))
		chan->exponent = (s8)max_t(int, -MAX_EXPONENT,
					   gaslink_core_unit_size(unit) - DEFAULT_DIGITS);
	else
		chan->exponent = kind == GL_CONCENTRATION ? GL_PPB : 0;
	generic_widen(chan, unit, value, HEADROOM);

	if (!i) {
		g->ranged = false;
		gaslink_meter_review(m);
	}
}

/* @variable is a unit code and a float. */
static void generic_take(struct gaslink_meter *m, unsigned int i, const u8 *variable)
{
	struct gaslink_chan *chan = &m->draft.chan[generic_chan(m, i)];
	const u8 *value = variable + 1;
	u8 unit = variable[0];
	s8 exponent;

	if (m->xfer.code != GL_HART_NOT_UPDATED) {
		generic_of(m)->peer.unit[i] = unit;
		generic_of(m)->peer.bits[i] = get_unaligned_be32(value);
	}
	if (!unit || unit == GL_UNIT_NOT_USED) {
		gaslink_meter_unset(m, generic_chan(m, i), -EIO);
		return;
	}
	if (unit != generic_of(m)->unit[i])
		generic_define(m, i, unit, value);

	/* Rather a new device with coarser counts than a wrong value. */
	exponent = chan->exponent;
	generic_widen(chan, unit, value, 1);
	if (chan->exponent != exponent)
		generic_widen(chan, unit, value, HEADROOM);

	if (chan->exponent != exponent || !gaslink_core_same_layout(&m->layout, &m->draft))
		gaslink_meter_unset(m, generic_chan(m, i), -EIO);
	gaslink_hart_set(m, generic_chan(m, i), unit, value);
}

static int generic_read_dynamic(struct gaslink_meter *m)
{
	struct generic *g = generic_of(m);
	unsigned int i;
	int ret;

	if (g->source != FROM_PV) {
		ret = gaslink_hart_ask(m, GL_HART_READ_DYNAMIC, NULL, 0, GL_HART_VARIABLE(1));
		if (ret != -EREMOTEIO && ret)
			return ret;

		for (i = 0; i < VARIABLES; i++) {
			if (ret || m->xfer.reply_len < GL_HART_VARIABLE(i + 1))
				gaslink_meter_unset(m, generic_chan(m, i), -EIO);
			else
				generic_take(m, i, m->xfer.reply + GL_HART_VARIABLE(i));
		}
		if (!ret) {
			g->has_dynamic = true;
			gaslink_hart_set(m, generic_chan(m, LOOP_CURRENT), GL_UNIT_MILLIAMP, m->xfer.reply);
			return 0;
		}
	}

	ret = gaslink_hart_ask(m, GL_HART_READ_PV, NULL, 0, GL_HART_VARIABLE_SIZE);
	if (ret)
		return ret;

	if (g->source == FROM_DYNAMIC && !g->has_dynamic)
		g->source = FROM_PV;
	generic_take(m, 0, m->xfer.reply);

	return 0;
}

static int generic_ask_slots(struct gaslink_meter *m, u8 first, u8 count)
{
	const u8 codes[VARIABLES] = { first, first + 1, first + 2, first + 3 };

	return gaslink_hart_ask(m, GL_HART_READ_SLOTS, codes, count, 1 + GL_HART_SLOT_SIZE);
}

/* NULL if the reply has too few. */
static const u8 *generic_slot(const struct gaslink_meter *m, size_t i)
{
	size_t pos = 1 + i * GL_HART_SLOT_SIZE;

	return pos + GL_HART_SLOT_SIZE <= m->xfer.reply_len ? m->xfer.reply + pos : NULL;
}

/* Sets @judged to the slots that agree in unit with command 3. */
static int generic_try_slots(struct gaslink_meter *m, u8 first, u8 *judged)
{
	struct generic *g = generic_of(m);
	int ret = generic_ask_slots(m, first, g->slots);
	unsigned int i;

	*judged = 0;
	for (i = 0; !ret && i < g->slots; i++) {
		const u8 *slot = generic_slot(m, i);

		/* A variable that has gone bad may have lost its unit too. */
		if (slot && g->unit[i] &&
		    (slot[SLOT_UNIT] == g->unit[i] ||
		     (slot[SLOT_UNIT] == GL_UNIT_NOT_USED && slot[SLOT_STATUS] != UNSUPPORTED)))
			*judged |= BIT(i);
	}

	return ret == -EREMOTEIO ? 0 : ret;
}

/*
 * Not every device knows the codes for PV to QV. Variables 0 to 3 are most
 * often the same, which is good enough for a status but not for a value.
 */
static int generic_choose_source(struct gaslink_meter *m, unsigned int arg)
{
	struct generic *g = generic_of(m);
	u8 judged, present = 0;
	unsigned int i;
	int ret;

	if (g->source == FROM_PV)
		g->source = FROM_DYNAMIC;
	if (g->peer.id.revision < 6)
		return 0;

	/* Command 9 would not show a variable that has been added. */
	ret = g->source == FROM_SLOTS ? generic_read_dynamic(m) : 0;
	if (ret)
		return ret;

	g->slots = 1;
	for (i = 0; i < VARIABLES; i++) {
		if (g->unit[i]) {
			present |= BIT(i);
			g->slots = i + 1;
		}
	}

	ret = generic_try_slots(m, CODE_PV, &judged);
	if (!ret && judged && judged == present) {
		g->source = FROM_SLOTS;
		g->judged = judged | BIT(0);
		return 0;
	}

	ret = ret ?: generic_try_slots(m, 0, &judged);
	/* A device that is not measuring is no proof that the status has gone for good. */
	if (!ret && (judged || m->last_measuring)) {
		g->source = judged ? FROM_BOTH : FROM_DYNAMIC;
		g->judged = judged;
	}

	return ret;
}

static int generic_identify(struct gaslink_meter *m, unsigned int arg)
{
	struct generic *g = generic_of(m);
	u32 before = g->peer.id.id;
	int ret = gaslink_hart_identify(m, arg);

	if (ret)
		return ret;

	g->source = FROM_DYNAMIC;
	g->has_dynamic = false;
	g->no_status = false;
	if (g->peer.id.id != before) {
		memset(g->unit, 0, sizeof(g->unit));
		m->draft = *m->model->layout;
	}

	return 0;
}

static int generic_read_range(struct gaslink_meter *m, unsigned int arg)
{
	struct gaslink_chan fit = m->draft.chan[generic_chan(m, 0)];
	struct generic *g = generic_of(m);
	const u8 *reply = m->xfer.reply;
	s32 upper, lower;
	u8 unit;
	int ret;

	if (!generic_is_fitted(&fit))
		return 0;

	ret = gaslink_hart_ask(m, READ_RANGE, NULL, 0, RANGE_LEN);
	if (ret)
		return ret == -EREMOTEIO ? 0 : ret;

	unit = reply[RANGE_UNIT];
	fit.exponent = -MAX_EXPONENT;
	if (gaslink_core_convert(&fit, unit, get_unaligned_be32(reply + RANGE_UPPER), &upper) ||
	    gaslink_core_convert(&fit, unit, get_unaligned_be32(reply + RANGE_LOWER), &lower) ||
	    (!upper && !lower) || (fit.kind == GL_UNITLESS && unit != g->unit[0]))
		return 0;

	generic_widen(&fit, unit, reply + RANGE_UPPER, HEADROOM);
	generic_widen(&fit, unit, reply + RANGE_LOWER, HEADROOM);

	/* A new scale means a new device, so a later range does not change it. */
	if (!g->ranged && fit.exponent != m->draft.chan[generic_chan(m, 0)].exponent) {
		m->draft.chan[generic_chan(m, 0)].exponent = fit.exponent;
		gaslink_meter_unset(m, generic_chan(m, 0), -EIO);
	}
	g->ranged = true;

	return 0;
}

static int generic_read_current(struct gaslink_meter *m, unsigned int arg)
{
	u8 source = generic_of(m)->source;
	int ret;

	if (source == FROM_DYNAMIC || source == FROM_BOTH)
		return 0;

	ret = gaslink_hart_ask(m, READ_CURRENT, NULL, 0, sizeof(u32));
	if (!ret)
		gaslink_hart_set(m, generic_chan(m, LOOP_CURRENT), GL_UNIT_MILLIAMP, m->xfer.reply);

	return ret;
}

static u8 generic_variable_status(u8 status)
{
	if (QUALITY(status) == QUALITY_BAD)
		return VARIABLE_BAD;
	if (QUALITY(status) == QUALITY_FIXED || LIMIT(status) == LIMIT_CONSTANT)
		return VARIABLE_FIXED;

	return (QUALITY(status) == QUALITY_POOR ? VARIABLE_POOR : 0) |
	       (LIMIT(status) ? VARIABLE_LIMITED : 0);
}

static int generic_read_slots(struct gaslink_meter *m)
{
	struct generic *g = generic_of(m);
	bool values = g->source == FROM_SLOTS;
	u8 *status = m->next.status;
	unsigned int i;
	int ret;

	ret = generic_ask_slots(m, values ? CODE_PV : 0, g->slots);
	if (ret)
		return ret;

	if (g->peer.id.revision >= 7)
		status[AT_EXTENDED] = m->xfer.reply[0];

	for (i = 0; i < g->slots; i++) {
		const u8 *slot = generic_slot(m, i);

		if (!(g->judged & BIT(i)))
			continue;

		if (slot && values)
			generic_take(m, i, slot + SLOT_UNIT);
		status[AT_VARIABLES + i] = generic_variable_status(slot ? slot[SLOT_STATUS] : 0);
		if (status[AT_VARIABLES + i] & VARIABLE_BAD)
			gaslink_meter_unset(m, generic_chan(m, i), -EIO);
		else if (status[AT_VARIABLES + i] & VARIABLE_FIXED)
			gaslink_meter_unset(m, generic_chan(m, i), -EBUSY);
	}

	return 0;
}

static int generic_read_status(struct gaslink_meter *m)
{
	static const u8 standard[] = { STATUS_STANDARD0, STATUS_STANDARD1, STATUS_STANDARD2 };
	struct generic *g = generic_of(m);
	u8 *status = m->next.status;
	const u8 *reply = m->xfer.reply;
	unsigned int i;
	int ret;

	ret = gaslink_hart_ask(m, GL_HART_READ_STATUS, NULL, 0, 0);
	if (ret) {
		g->no_status = m->xfer.code == NOT_IMPLEMENTED;
		return ret == -EREMOTEIO ? 0 : ret;
	}

	for (i = 0; i < m->xfer.reply_len; i++)
		if (reply[i] && (i < STATUS_EXTENDED || i >= STATUS_TAIL))
			status[AT_OWN] |= OWN_SPECIFIC;

	/* Before HART 7 these bytes meant other things. */
	if (g->peer.id.revision < 7 || m->xfer.reply_len <= STATUS_EXTENDED)
		return 0;

	status[AT_EXTENDED] |= reply[STATUS_EXTENDED];
	for (i = 0; i < ARRAY_SIZE(standard); i++)
		if (standard[i] < m->xfer.reply_len)
			status[AT_STANDARD + i] = reply[standard[i]];

	return 0;
}

static int generic_sample(struct gaslink_meter *m)
{
	struct generic *g = generic_of(m);
	u8 *status = m->next.status;
	bool ranged = g->ranged;
	int ret;

	memset(status, 0, GL_STATUS_BYTES);
	ret = g->source == FROM_SLOTS ? generic_read_slots(m) : generic_read_dynamic(m);
	if (ret)
		return ret;

	status[0] = g->peer.status;
	if (m->xfer.code == GL_HART_NOT_UPDATED)
		status[AT_OWN] = OWN_NOT_UPDATED;

	if (g->source == FROM_BOTH)
		ret = generic_read_slots(m);
	/* Reading the status may clear "more status" while its cause lasts. */
	if (!ret && !g->no_status &&
	    (g->peer.unsure || g->peer.status & GL_HART_MORE_STATUS || m->last_state != GL_OK))
		ret = generic_read_status(m);
	if (ret)
		return ret;

	g->peer.unsure = false;
	status[0] |= g->peer.status;

	return ranged && !g->ranged ? GL_RETAKE : 0;
}

static const struct gaslink_task generic_tasks[] = {
	GL_HART_IDENTIFY(generic_identify),
	GL_HART_WATCH,
	{ .run = generic_choose_source, .flags = GL_DEFINES },
	{ .run = generic_read_range, .flags = GL_DEFINES },
	{ .run = generic_read_current, .interval_s = 3, .saturated_s = 15,
	  .channels = BIT(LOOP_CURRENT) },
};

const struct gaslink_model gaslink_model_hart = {
	.name = "hart",
	GL_HART_MODEL,
	.cost_ms = 980,
	.layout = &generic_layout,
	.conditions = generic_conditions,
	.num_conditions = ARRAY_SIZE(generic_conditions),
	.tasks = generic_tasks,
	.num_tasks = ARRAY_SIZE(generic_tasks),
	.sample = generic_sample,
	.observe = gaslink_hart_observe,
};
