// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/* Crowcon XgardIQ, HART 7. */

#include "xgardiq.h"

#define READ_VARIABLES		33
#define ZERO			129
#define CALIBRATE		130
#define READ_SENSOR		131
#define READ_SERIALS		132
#define READ_VERSIONS		133
#define READ_ALARM		138
#define BUMP			153

#define IN_PROGRESS		8
#define TEXT_LEN		16
#define SENSOR_RANGE		4
#define SENSOR_NAME		8
#define SENSOR_UNIT		24
#define ALARM_OFF		4
#define ALARM_RISING		14
#define SENSOR_TEMP_CODE	4
#define TRANSMITTER_TEMP_CODE	5
#define CODED_VARIABLE_SIZE	(1 + GL_HART_VARIABLE_SIZE)

/* On a saturated line, command 1 replaces command 3 for this long. */
#define DYNAMIC_SATURATED_MS	4000
/* A procedure counts as ended if no program has polled its progress for this long. */
#define PROCEDURE_MS		10000

/* The usual ranges, as floats: 25 % by volume, and else 100 of the unit. */
#define USUAL_VOLUME_RANGE	0x41c80000
#define USUAL_RANGE		0x42c80000
/* A cross calibration makes the QV up to this many times the PV, or the reverse. */
#define CROSS_FACTOR		4
/* The further difference that is allowed between them, as divisors of the range */
#define SUPPRESSED_FRACTION	10
#define EXCESS_FRACTION		4
#define OXYGEN_FRACTION		20
#define NOISE_FRACTION		100
/* In microvolts; the detector could not answer with less. */
#define MIN_SUPPLY		5000000

/* Its manual allows an output of 5 % of the sensor's range, reported up to 2 s late. */
static const struct gaslink_output xgardiq_output = {
	.chan = LOOP_CURRENT, .narrowest = 20, .lag_ms = 2000,
};

static const struct gaslink_layout xgardiq_layout = {
	.has = GL_HAS_GAS_NAME | GL_HAS_SERIAL | GL_HAS_FIRMWARE | GL_HAS_ALARMS,
	.chan = {
		[GAS] = GL_GAS("gas", GL_OTHER_GAS),
		[UNSUPPRESSED] = GL_GAS("gas_unsuppressed", GL_OTHER_GAS),
		[OBSCURATION] = { .label = "obscuration", .unit = "%", .exponent = -6 },
		[SUPPLY] = GL_MILLIVOLTS("supply"),
		[SENSOR_TEMP] = GL_DEGREES("sensor_temp"),
		[TRANSMITTER_TEMP] = GL_DEGREES("transmitter_temp"),
		[LOOP_CURRENT] = GL_MILLIAMPS("loop_current"),
	},
};

/* For a plain percent or a maker's own code, the sensor's unit text decides. */
static u8 xgardiq_gas_unit(const struct xgardiq *x, u8 sent)
{
	if (sent == GL_UNIT_NOT_USED || gaslink_core_is_gas_unit(sent))
		return sent;
	if (gaslink_core_is_gas_unit(x->text_unit))
		return x->text_unit;

	return sent == GL_UNIT_PERCENT ? sent : GL_UNIT_UNKNOWN;
}

/* Returns true if the unit has changed. */
static bool xgardiq_define(struct gaslink_meter *m)
{
	struct xgardiq *x = xgardiq_of(m);
	u8 unit = x->sent_unit ? xgardiq_gas_unit(x, x->sent_unit) : x->text_unit;
	char name[GL_TEXT_SIZE];

	if (unit == x->unit || (!x->sent_unit && !gaslink_core_is_gas_unit(unit)))
		return false;

	x->unit = unit;
	x->dynamic_due = 0;
	gaslink_core_unit_name(x->sent_unit, name);
	gaslink_meter_define_gas(m, GAS, unit, name);
	gaslink_meter_define_gas(m, UNSUPPRESSED, unit, name);

	return true;
}

/* A float in the sensor's unit, in counts; 0 unless it is above zero. */
static s32 xgardiq_amount(struct gaslink_meter *m, u32 bits)
{
	s32 counts = 0;

	gaslink_core_convert(&m->draft.chan[GAS], xgardiq_of(m)->unit, bits, &counts);

	return max_t(s32, counts, 0);
}

static s32 xgardiq_usual_range(struct gaslink_meter *m)
{
	return xgardiq_amount(m, xgardiq_of(m)->unit == GL_UNIT_VOLUME ? USUAL_VOLUME_RANGE :
									 USUAL_RANGE);
}

/* How far the QV is from the PV, or 0 if either is missing. */
static s64 xgardiq_gap(const struct gaslink_meter *m)
{
	const struct gaslink_core_value *pv = &m->next.value[GAS];
	const struct gaslink_core_value *qv = &m->next.value[UNSUPPRESSED];
	s64 gap = (s64)qv->counts - pv->counts;

	return pv->error || qv->error ? 0 : max_t(s64, gap, -gap);
}

/*
 * The sensor's range is needed to distinguish zero suppression from a frozen PV,
 * and in an alarm to tell whether the gas is over the range. Its gas name is
 * needed to recognise a high percentage as an oxygen sensor in air.
 */
static bool xgardiq_needs_range(struct gaslink_meter *m)
{
	const struct gaslink_core_value *pv = &m->next.value[GAS];
	s32 range = xgardiq_usual_range(m), noise = range / NOISE_FRACTION;
	const struct xgardiq *x = xgardiq_of(m);

	if (m->next.alarms)
		return true;
	if (x->unit == GL_UNIT_VOLUME && pv->counts > range / 2 &&
	    !(x->peer.status & (GL_HART_CURRENT_FIXED | GL_HART_MORE_STATUS)))
		return true;

	return xgardiq_gap(m) > (m->last_state == GL_OK ? noise : 0) || pv->counts < -noise;
}

/* Each reading has its own unit code, so it stays valid if this request is refused. */
static int xgardiq_read_sensor(struct gaslink_meter *m, unsigned int arg)
{
	struct xgardiq *x = xgardiq_of(m);
	char text[GL_TEXT_SIZE];
	int ret;

	x->range = 0;
	if (m->ignored & GL_DETAILS && gaslink_core_is_gas_unit(x->sent_unit) &&
	    !xgardiq_needs_range(m))
		return GL_SKIP;

	ret = gaslink_hart_ask(m, READ_SENSOR, NULL, 0, SENSOR_UNIT + TEXT_LEN);
	if (ret)
		return ret;

	x->range = get_unaligned_be32(m->xfer.reply + SENSOR_RANGE);
	gaslink_core_text(text, m->xfer.reply + SENSOR_NAME, TEXT_LEN);
	gaslink_meter_name_gas(m, text);
	gaslink_core_text(text, m->xfer.reply + SENSOR_UNIT, TEXT_LEN);
	if (text[strspn(text, "-")])
		x->text_unit = gaslink_core_gas_unit(text, m->draft.chan[GAS].substance);
	xgardiq_define(m);

	return 0;
}

static int xgardiq_read_text(struct gaslink_meter *m, unsigned int command)
{
	int ret = gaslink_hart_ask(m, command, NULL, 0, TEXT_LEN);

	if (!ret)
		gaslink_core_text(command == READ_SERIALS ? m->next.serial : m->next.firmware,
				  m->xfer.reply, TEXT_LEN);

	return ret;
}

static int xgardiq_read_level(struct gaslink_meter *m, unsigned int alarm)
{
	const struct gaslink_chan *gas = &m->draft.chan[GAS];
	struct gaslink_level *level = &m->next.level[alarm];
	const u8 *reply = m->xfer.reply;
	u8 unit = xgardiq_of(m)->unit;
	u8 which = alarm;
	int ret;

	ret = gaslink_hart_ask(m, READ_ALARM, &which, 1, ALARM_RISING + 1);
	if (ret)
		return ret;

	level->falling = !reply[ALARM_RISING];
	level->known = !gaslink_core_convert(gas, unit, get_unaligned_be32(reply), &level->on) &&
		       !gaslink_core_convert(gas, unit, get_unaligned_be32(reply + ALARM_OFF),
					     &level->off);

	return 0;
}

static int xgardiq_read_temperatures(struct gaslink_meter *m, unsigned int arg)
{
	static const u8 codes[] = { SENSOR_TEMP_CODE, TRANSMITTER_TEMP_CODE };
	const u8 *slot = m->xfer.reply;
	unsigned int i;
	int ret;

	ret = gaslink_hart_ask(m, READ_VARIABLES, codes, sizeof(codes),
			       sizeof(codes) * CODED_VARIABLE_SIZE);
	if (ret)
		return ret;

	for (i = 0; i < sizeof(codes); i++, slot += CODED_VARIABLE_SIZE)
		gaslink_hart_set(m, SENSOR_TEMP + i,
				 slot[0] == codes[i] ? slot[1] : GL_UNIT_NOT_USED, slot + 2);

	return 0;
}

static void xgardiq_set_gas(struct gaslink_meter *m, unsigned int chan, const u8 *variable)
{
	const struct xgardiq *x = xgardiq_of(m);
	u8 unit = xgardiq_gas_unit(x, variable[0]);

	/* Two units that IIO does not know cannot be converted. */
	if (unit != x->unit && m->draft.chan[chan].kind == GL_UNITLESS)
		unit = GL_UNIT_NOT_USED;
	gaslink_hart_set(m, chan, unit, variable + 1);
}

/* Returns GL_RETAKE if the sensor seems to have been swapped. */
static int xgardiq_take_pv(struct gaslink_meter *m, const u8 *variable)
{
	struct xgardiq *x = xgardiq_of(m);
	bool changed;

	if (variable[0] < GL_UNIT_NOT_USED)
		x->sent_unit = variable[0];
	changed = xgardiq_define(m);
	if (changed)
		gaslink_meter_reread_settings(m);
	xgardiq_set_gas(m, GAS, variable);

	return changed ? GL_RETAKE : 0;
}

static int xgardiq_read_dynamic(struct gaslink_meter *m)
{
	static const u8 chans[] = { GAS, OBSCURATION, SUPPLY, UNSUPPRESSED };
	u64 interval = max_t(u64, GL_MS(DYNAMIC_SATURATED_MS), 4 * m->period);
	const u8 *reply = m->xfer.reply;
	unsigned int i;
	int ret;

	ret = gaslink_hart_ask(m, GL_HART_READ_DYNAMIC, NULL, 0, GL_HART_VARIABLE(1));
	if (ret)
		return ret;

	ret = xgardiq_take_pv(m, reply + GL_HART_VARIABLE(0));
	m->interval = m->line_saturated ? interval : 0;
	xgardiq_of(m)->dynamic_due = m->now + m->interval;
	gaslink_hart_set(m, LOOP_CURRENT, GL_UNIT_MILLIAMP, reply);

	for (i = 1; i < ARRAY_SIZE(chans); i++) {
		const u8 *variable = reply + GL_HART_VARIABLE(i);

		if (m->xfer.reply_len < GL_HART_VARIABLE(i + 1))
			gaslink_meter_unset(m, chans[i], -EIO);
		else if (chans[i] == UNSUPPRESSED)
			xgardiq_set_gas(m, chans[i], variable);
		else
			gaslink_hart_set(m, chans[i], variable[0], variable + 1);
	}
	m->interval = 0;

	return ret;
}

/* A QV from an earlier reply counts only if it has more gas than the PV. */
static bool xgardiq_qv_differs(struct gaslink_meter *m)
{
	const struct gaslink_core_value *pv = &m->next.value[GAS];
	const struct gaslink_core_value *qv = &m->next.value[UNSUPPRESSED];
	s32 range = xgardiq_amount(m, xgardiq_of(m)->range) ?: xgardiq_usual_range(m);
	s64 gap = xgardiq_gap(m);

	/* Oxygen has no cross calibration, and its clean air is not 0. */
	if (!gap || m->draft.chan[GAS].substance == GL_O2)
		return gap > range / OXYGEN_FRACTION;
	if (qv->time == pv->time &&
	    gaslink_crosscheck_exceeds(pv->counts, qv->counts, CROSS_FACTOR,
				       range / EXCESS_FRACTION))
		return true;

	return gaslink_crosscheck_exceeds(qv->counts, pv->counts, CROSS_FACTOR,
					  range / SUPPRESSED_FRACTION);
}

static int xgardiq_read_pv(struct gaslink_meter *m)
{
	return gaslink_hart_ask(m, GL_HART_READ_PV, NULL, 0, GL_HART_VARIABLE_SIZE) ?:
	       xgardiq_take_pv(m, m->xfer.reply);
}

static int xgardiq_read_gas(struct gaslink_meter *m)
{
	u16 dynamic = BIT(UNSUPPRESSED) | BIT(OBSCURATION) | BIT(SUPPLY) | BIT(LOOP_CURRENT);
	unsigned int chan;
	int ret;

	/* Values read during a fault must not be delivered after the fault has cleared. */
	if (m->line_saturated && !(m->wanted & dynamic) && m->now < xgardiq_of(m)->dynamic_due &&
	    m->delivered && m->last_state == GL_OK && !m->check.lagging_since) {
		ret = gaslink_optional_ask(m, OPTIONAL_PV, xgardiq_read_pv);
		if (ret ? ret != GL_SKIP && ret != -EREMOTEIO : !xgardiq_qv_differs(m))
			return ret;
	}

	ret = gaslink_optional_ask(m, OPTIONAL_DYNAMIC, xgardiq_read_dynamic);
	if (ret != GL_SKIP && ret != -EREMOTEIO)
		return ret;

	for (chan = 0; chan < GL_MAX_CHANNELS; chan++)
		if (dynamic & BIT(chan))
			gaslink_meter_unset(m, chan, -EIO);

	return xgardiq_read_pv(m);
}

static void xgardiq_check_gas(struct gaslink_meter *m)
{
	const struct gaslink_core_value *supply = &m->next.value[SUPPLY];
	s32 range = xgardiq_amount(m, xgardiq_of(m)->range);

	if (xgardiq_qv_differs(m) || (!supply->error && supply->counts < MIN_SUPPLY))
		gaslink_crosscheck_fail(m);
	gaslink_crosscheck_range(m, GAS, range);
	gaslink_crosscheck_current(m, &xgardiq_output, m->next.value[GAS].counts, range,
				   gaslink_xgardiq_holds_output(m));
}

static int xgardiq_sample(struct gaslink_meter *m)
{
	struct xgardiq *x = xgardiq_of(m);
	int ret = xgardiq_read_gas(m);
	u8 with_gas = x->peer.status;

	if (ret == -EREMOTEIO)
		gaslink_meter_unset(m, GAS, -EIO);
	else if (ret < 0)
		return ret;

	ret = gaslink_xgardiq_take_status(m) ?: ret;
	if (ret)
		return ret;

	xgardiq_check_gas(m);

	/* If a fault ended between the two replies, the gas in the first is invalid. */
	return with_gas & ~m->next.status[0] & GL_HART_MALFUNCTION ? GL_RETAKE : 0;
}

/* No status bit shows a zero or a calibration; only the replies to them do. */
static void xgardiq_observe(struct gaslink_meter *m, const struct gaslink_xfer *xfer, bool answered)
{
	gaslink_hart_observe(m, xfer, answered);
	if (answered &&
	    (xfer->command == ZERO || xfer->command == CALIBRATE || xfer->command == BUMP))
		xgardiq_of(m)->procedure_until = xfer->code == IN_PROGRESS ?
						 m->now + GL_MS(PROCEDURE_MS) : 0;
}

static const struct gaslink_task xgardiq_tasks[] = {
	GL_HART_IDENTIFY(gaslink_hart_identify),
	GL_HART_WATCH,
	{ .run = xgardiq_read_sensor, .flags = GL_DEFINES | GL_OPTIONAL },
	[TASK_SAFETY] = { .run = gaslink_xgardiq_read_safety, .interval_s = 60,
			  .saturated_s = 120 },
	{ .run = xgardiq_read_level, .arg = 0, .channels = GL_DETAILS },
	{ .run = xgardiq_read_level, .arg = 1, .channels = GL_DETAILS },
	{ .run = xgardiq_read_text, .arg = READ_SERIALS, .channels = GL_DETAILS },
	{ .run = xgardiq_read_text, .arg = READ_VERSIONS, .channels = GL_DETAILS },
	{ .run = xgardiq_read_temperatures, .interval_s = 5, .saturated_s = 30,
	  .channels = BIT(SENSOR_TEMP) | BIT(TRANSMITTER_TEMP) },
};

const struct gaslink_model gaslink_model_xgardiq = {
	.name = "xgardiq",
	GL_HART_MODEL,
	.cost_ms = 960,
	.layout = &xgardiq_layout,
	.conditions = gaslink_xgardiq_conditions,
	.num_conditions = ARRAY_SIZE(gaslink_xgardiq_conditions),
	.tasks = xgardiq_tasks,
	.num_tasks = ARRAY_SIZE(xgardiq_tasks),
	.sample = xgardiq_sample,
	.observe = xgardiq_observe,
};
