// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Any HART 5, 6 or 7 device, by universal commands alone. Its units decide its
 * channels, and its range their resolution.
 */

#include "../proto/fixed.h"
#include "generic-hart.h"

#define READ_CURRENT		2
#define CURRENT_PERCENT		4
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

/* Offsets in a sample's status */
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

/* A damped current has almost reached its final value after three time constants. */
#define DAMPING_LAGS		3
/* With more damping, the loop current lags too far to be compared with the gas. */
#define MAX_DAMPING_MS		2000
/* The output's range is known, so this only allows for a square-root transfer function. */
#define NARROWEST		5
#define SLACK_PERCENT		10
#define FULL_LEL		10000000

enum { TASK_CURRENT = GL_HART_NUM_TASKS + 2 };
enum { OPTIONAL_DYNAMIC = GL_HART_NUM_OPTIONAL, OPTIONAL_SLOTS, OPTIONAL_STATUS };

/* Where the values and their status come from */
enum generic_source {
	FROM_DYNAMIC,		/* command 3, or else 1, which have no status */
	FROM_SLOTS,		/* command 9, by the codes for PV to QV */
	FROM_BOTH,		/* command 3, and the status of variables 0 to 3 */
};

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
	[GL_BIT(1, 2)] = { "pv_poor_accuracy", GL_OFF_SPEC },
	[GL_BIT(1, 3)] = { "pv_limited", GL_OFF_SPEC },
	[GL_BIT(2, 0)] = { "sv_bad", GL_BROKEN, BIT(1) },
	[GL_BIT(2, 1)] = { "sv_fixed", GL_HELD, BIT(1) },
	[GL_BIT(2, 2)] = { "sv_poor_accuracy", GL_OFF_SPEC },
	[GL_BIT(2, 3)] = { "sv_limited", GL_OFF_SPEC },
	[GL_BIT(3, 0)] = { "tv_bad", GL_BROKEN, BIT(2) },
	[GL_BIT(3, 1)] = { "tv_fixed", GL_HELD, BIT(2) },
	[GL_BIT(3, 2)] = { "tv_poor_accuracy", GL_OFF_SPEC },
	[GL_BIT(3, 3)] = { "tv_limited", GL_OFF_SPEC },
	[GL_BIT(4, 0)] = { "qv_bad", GL_BROKEN, BIT(3) },
	[GL_BIT(4, 1)] = { "qv_fixed", GL_HELD, BIT(3) },
	[GL_BIT(4, 2)] = { "qv_poor_accuracy", GL_OFF_SPEC },
	[GL_BIT(4, 3)] = { "qv_limited", GL_OFF_SPEC },
	[GL_BIT(5, 0)] = { "maintenance_required", GL_NEEDS_SERVICE },
	[GL_BIT(5, 1)] = { "variable_alert", GL_NOTE },
	[GL_BIT(5, 2)] = { "critical_power_failure", GL_NEEDS_SERVICE },
	[GL_BIT(5, 3)] = { "failure", GL_BROKEN },
	[GL_BIT(5, 4)] = { "out_of_specification", GL_OFF_SPEC },
	[GL_BIT(5, 5)] = { "function_check", GL_HELD },
	[GL_BIT(6, 0)] = { "variable_simulated", GL_HELD },
	[GL_BIT(6, 1)] = { "nonvolatile_memory_defect", GL_NEEDS_SERVICE },
	[GL_BIT(6, 2)] = { "volatile_memory_defect", GL_NEEDS_SERVICE },
	[GL_BIT(6, 3)] = { "watchdog_reset", GL_NEEDS_SERVICE },
	[GL_BIT(6, 4)] = { "supply_out_of_range", GL_OFF_SPEC },
	[GL_BIT(6, 5)] = { "environment_out_of_range", GL_OFF_SPEC },
	[GL_BIT(6, 6)] = { "electronic_defect", GL_NEEDS_SERVICE },
	[GL_BIT(6, 7)] = { "config_locked", GL_NOTE },
	[GL_BIT(7, 0)] = { "status_simulated", GL_TESTING },
	[GL_BIT(7, 1)] = { "discrete_variable_simulated", GL_TESTING },
	[GL_BIT(7, 2)] = { "event_overflow", GL_NOTE },
	[GL_BIT(7, 3)] = { "supply_needs_service", GL_NEEDS_SERVICE },
	[GL_BIT(8, 0)] = { "subdevice_list_changed", GL_NOTE },
	[GL_BIT(8, 1)] = { "duplicate_master", GL_NEEDS_SERVICE },
	[GL_BIT(8, 2)] = { "subdevice_mismatch", GL_NEEDS_SERVICE },
	[GL_BIT(8, 3)] = { "duplicate_subdevice", GL_NEEDS_SERVICE },
	[GL_BIT(8, 4)] = { "stale_data", GL_BROKEN },
	[GL_BIT(9, 0)] = { "device_specific_status", GL_NOTE },
	[GL_BIT(9, 1)] = { "not_updated", GL_NOTE },
};

static int generic_ask_dynamic(struct gaslink_meter *m)
{
	return gaslink_hart_ask(m, GL_HART_READ_DYNAMIC, NULL, 0, GL_HART_VARIABLE(1));
}

static int generic_read_dynamic(struct gaslink_meter *m)
{
	int ret = gaslink_optional_ask(m, OPTIONAL_DYNAMIC, generic_ask_dynamic);
	unsigned int i;

	if (ret < 0 && ret != -EREMOTEIO)
		return ret;

	for (i = 0; i < VARIABLES; i++) {
		if (ret || m->xfer.reply_len < GL_HART_VARIABLE(i + 1))
			gaslink_meter_unset(m, generic_chan(m, i), -EIO);
		else
			gaslink_generic_take(m, i, m->xfer.reply + GL_HART_VARIABLE(i));
	}
	if (!ret) {
		gaslink_hart_set(m, generic_chan(m, LOOP_CURRENT), GL_UNIT_MILLIAMP, m->xfer.reply);
		return 0;
	}

	ret = gaslink_hart_ask(m, GL_HART_READ_PV, NULL, 0, GL_HART_VARIABLE_SIZE);
	if (!ret)
		gaslink_generic_take(m, 0, m->xfer.reply);

	return ret;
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

/* Sets @matched to the slots that agree in unit with command 3. */
static int generic_try_slots(struct gaslink_meter *m, u8 first, u8 *matched)
{
	struct generic *g = generic_of(m);
	int ret = generic_ask_slots(m, first, g->slots);
	unsigned int i;

	*matched = 0;
	for (i = 0; !ret && i < g->slots; i++) {
		const u8 *slot = generic_slot(m, i);

		/* A variable that has gone bad may have lost its unit too. */
		if (slot && g->unit[i] &&
		    (slot[SLOT_UNIT] == g->unit[i] ||
		     (slot[SLOT_UNIT] == GL_UNIT_NOT_USED && slot[SLOT_STATUS] != UNSUPPORTED)))
			*matched |= BIT(i);
	}

	return ret == -EREMOTEIO ? 0 : ret;
}

/*
 * Not every device accepts the codes for PV to QV. Variables 0 to 3 are usually
 * the same variables, which is reliable enough for a status but not for a value.
 */
static int generic_choose_source(struct gaslink_meter *m, unsigned int arg)
{
	struct generic *g = generic_of(m);
	u8 matched, present = 0;
	unsigned int i;
	int ret;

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

	ret = generic_try_slots(m, CODE_PV, &matched);
	if (!ret && matched && matched == present) {
		g->source = FROM_SLOTS;
		g->matched = matched | BIT(0);
		return 0;
	}

	ret = ret ?: generic_try_slots(m, 0, &matched);
	/* A device that is not measuring may lack the status only temporarily. */
	if (!ret && (matched || m->last_measuring)) {
		g->source = matched ? FROM_BOTH : FROM_DYNAMIC;
		g->matched = matched;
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
	if (g->peer.id.id != before) {
		memset(g->unit, 0, sizeof(g->unit));
		m->draft = *m->model->layout;
	}

	return 0;
}

/* Whether each sample uses command 3, whose reply includes the loop current. */
static bool generic_samples_current(struct gaslink_meter *m)
{
	return !gaslink_optional_lacks(m, OPTIONAL_DYNAMIC) &&
	       (generic_of(m)->source != FROM_SLOTS || gaslink_optional_lacks(m, OPTIONAL_SLOTS));
}

/* Both command 2 and command 3 begin with the current. */
static int generic_read_current(struct gaslink_meter *m, unsigned int arg)
{
	unsigned int chan = generic_chan(m, LOOP_CURRENT);
	struct generic *g = generic_of(m);
	int ret;

	g->percent = 0;
	if (m->ignored & BIT(chan) && !generic_is_gas(m))
		return GL_SKIP;
	if (generic_samples_current(m))
		return 0;

	ret = gaslink_hart_ask(m, READ_CURRENT, NULL, 0, sizeof(u32));
	if (!ret && m->xfer.reply_len >= CURRENT_PERCENT + sizeof(u32))
		gaslink_fixed_from_float(get_unaligned_be32(m->xfer.reply + CURRENT_PERCENT), 1, 0,
					 &g->percent);
	if (ret == -EREMOTEIO && !gaslink_optional_lacks(m, OPTIONAL_DYNAMIC))
		ret = generic_ask_dynamic(m);
	if (!ret)
		gaslink_hart_set(m, chan, GL_UNIT_MILLIAMP, m->xfer.reply);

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

		if (!(g->matched & BIT(i)))
			continue;

		if (slot && values)
			gaslink_generic_take(m, i, slot + SLOT_UNIT);
		status[AT_VARIABLES + i] = generic_variable_status(slot ? slot[SLOT_STATUS] : 0);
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
	if (ret)
		return ret;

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

static int generic_read_values(struct gaslink_meter *m)
{
	int ret = GL_SKIP;

	if (generic_of(m)->source == FROM_SLOTS)
		ret = gaslink_optional_ask(m, OPTIONAL_SLOTS, generic_read_slots);

	return ret == GL_SKIP ? generic_read_dynamic(m) : ret;
}

/* Reads any status that did not come with the values. */
static int generic_read_more(struct gaslink_meter *m)
{
	struct generic *g = generic_of(m);
	int ret = 0;

	if (g->source == FROM_BOTH)
		ret = gaslink_optional_ask(m, OPTIONAL_SLOTS, generic_read_slots);
	if (ret < 0)
		return ret;

	/* Reading the status may clear "more status" while its cause lasts. */
	if (g->peer.status_changed || g->peer.status & GL_HART_MORE_STATUS ||
	    m->last_state != GL_OK)
		ret = gaslink_optional_ask(m, OPTIONAL_STATUS, generic_read_status);

	return ret == GL_SKIP || ret == -EREMOTEIO ? 0 : ret;
}

/* Where the current is parked, the percent of range still follows the gas. */
static bool generic_percent_differs(const struct generic *g, s32 gas, s32 range)
{
	return g->peer.multidrop && range > 0 &&
	       gaslink_crosscheck_exceeds((s64)g->percent * range, 100LL * gas, NARROWEST,
					  (s64)SLACK_PERCENT * range);
}

static void generic_check_gas(struct gaslink_meter *m)
{
	const struct generic *g = generic_of(m);
	s32 damping = min_t(s32, max_t(s32, g->damping_ms, 0), MAX_DAMPING_MS + 1);
	s32 range = gaslink_fixed_clamp((s64)g->upper - g->lower);
	s32 gas = gaslink_fixed_clamp((s64)m->next.value[0].counts - g->lower);
	const struct gaslink_output output = {
		.chan = LOOP_CURRENT,
		.task = generic_samples_current(m) ? 0 : TASK_CURRENT,
		.narrowest = NARROWEST,
		.lag_ms = DAMPING_LAGS * damping,
	};

	if (generic_percent_differs(g, gas, range))
		gaslink_meter_run_now(m, TASK_CURRENT);
	if (generic_percent_differs(g, gas, range))
		gaslink_crosscheck_fail(m);

	gaslink_crosscheck_range(m, 0, g->unit[0] == GL_UNIT_LEL ? FULL_LEL : 0);
	gaslink_crosscheck_current(m, &output, gas, range,
				   m->next.status[0] & GL_HART_CURRENT_FIXED || range < 0 ||
				      damping > MAX_DAMPING_MS);
}

static int generic_sample(struct gaslink_meter *m)
{
	struct generic *g = generic_of(m);
	u8 *status = m->next.status;
	bool ranged = g->ranged;
	int ret;

	memset(status, 0, GL_STATUS_BYTES);
	g->retake = false;
	ret = generic_read_values(m);
	if (ret)
		return ret;

	status[0] = g->peer.status;
	if (m->xfer.code == GL_HART_NOT_UPDATED)
		status[AT_OWN] = OWN_NOT_UPDATED;

	ret = generic_read_more(m);
	if (ret)
		return ret;

	g->peer.status_changed = false;
	status[0] |= g->peer.status;
	ret = gaslink_hart_check_loop(m, status[0] & GL_HART_CURRENT_FIXED);
	if (ret)
		return ret;
	if (generic_is_gas(m))
		generic_check_gas(m);

	return g->retake || (ranged && !g->ranged) ? GL_RETAKE : 0;
}

static const struct gaslink_task generic_tasks[] = {
	GL_HART_IDENTIFY(generic_identify),
	GL_HART_WATCH,
	{ .run = generic_choose_source, .flags = GL_DEFINES | GL_OPTIONAL },
	{ .run = gaslink_generic_read_range, .flags = GL_DEFINES | GL_OPTIONAL },
	[TASK_CURRENT] = { .run = generic_read_current, .flags = GL_CHECKS_GAS, .interval_s = 3,
			   .saturated_s = 15, .channels = BIT(LOOP_CURRENT) },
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
