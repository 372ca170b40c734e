// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Crowcon XgardIQ, HART 7.
 *
 * It raises "malfunction" for mere reminders too, so only the bits of command
 * 48 tell a fault. While its outputs are inhibited it goes on measuring.
 */

#include "hart-device.h"

#define READ_LOOP_MODE		7
#define READ_VARIABLES		33
#define ZERO			129
#define CALIBRATE		130
#define READ_SENSOR		131
#define READ_SERIALS		132
#define READ_VERSIONS		133
#define READ_ALARM		138
#define BUMP			153
#define READ_FULL_STATUS	156

#define IN_PROGRESS		8
#define TEXT_LEN		16
#define SENSOR_NAME		8
#define SENSOR_UNIT		24
#define ALARM_OFF		4
#define ALARM_RISING		14
#define SENSOR_TEMP_CODE	4
#define TRANSMITTER_TEMP_CODE	5
#define CODED_VARIABLE_SIZE	(1 + GL_HART_VARIABLE_SIZE)

/* Command 48 has its nine bytes at 0 to 5 and 14 to 16. */
#define STATUS_HEAD		6
#define STATUS_TAIL_AT		14
#define STATUS_TAIL		3

/* Places in a sample's status */
#define AT_STATUS		1
#define AT_SAFETY		10
#define SAFETY_LEN		2
#define INHIBITED		BIT(3)
/* Two bits of our own, in places that the instrument leaves unused */
#define AT_OWN			9
#define OWN_LOOP_DISABLED	BIT(6)
#define OWN_PROCEDURE		BIT(7)

/* Warm-up alone does not show in the device status. */
#define STATUS_INTERVAL_MS	5000
#define STATUS_SATURATED_MS	15000
/* In a hurry, command 1 stands in for command 3 for this long. */
#define DYNAMIC_SATURATED_MS	4000
/* A procedure that nobody asks after any more is taken to have ended. */
#define PROCEDURE_MS		10000

enum { GAS, UNSUPPRESSED, OBSCURATION, SUPPLY, SENSOR_TEMP, TRANSMITTER_TEMP, LOOP_CURRENT };
enum { TASK_SAFETY = GL_HART_NUM_TASKS + 1 };

struct xgardiq {
	struct gaslink_hart_peer peer;
	u64 status_time;
	u64 dynamic_due;
	u64 procedure_until;
	u8 sent_unit;		/* with the last gas value */
	u8 text_unit;		/* as the sensor spells it */
	u8 unit;		/* of the gas channels */
	u8 status[STATUS_HEAD + STATUS_TAIL];
	bool multidrop;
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

static const struct gaslink_condition xgardiq_conditions[] = {
	GL_HART_CONDITIONS(GL_NOTE),
	[GL_BIT(1, 0)] = { "initialising", GL_WARM },
	[GL_BIT(1, 1)] = { NULL, GL_ALARM1 },
	[GL_BIT(1, 2)] = { NULL, GL_ALARM2 },
	[GL_BIT(1, 3)] = { "inhibited", GL_TESTING },
	[GL_BIT(1, 4)] = { "ramp_mode", GL_TESTING },
	[GL_BIT(1, 5)] = { "relays_inhibited", GL_TESTING },
	[GL_BIT(1, 6)] = { "alarm_relay_test", GL_NOTE },
	[GL_BIT(1, 7)] = { "fault_relay_test", GL_NOTE },
	[GL_BIT(2, 0)] = { "sensor_hardware_fault", GL_BROKEN },
	[GL_BIT(2, 1)] = { "transmitter_hardware_fault", GL_BROKEN },
	[GL_BIT(2, 2)] = { "sensor_firmware_fault", GL_NOTE },
	[GL_BIT(2, 3)] = { "transmitter_firmware_fault", GL_NOTE },
	[GL_BIT(2, 4)] = { "undefined_sensor_fault", GL_BROKEN },
	[GL_BIT(2, 6)] = { "production_incomplete", GL_BROKEN },
	[GL_BIT(2, 7)] = { "output_feedback_failure", GL_BROKEN },
	[GL_BIT(3, 0)] = { "sensor_failure", GL_BROKEN },
	[GL_BIT(3, 1)] = { "watchdog_test_failure", GL_BROKEN },
	[GL_BIT(3, 3)] = { "sensor_config_version_error", GL_BROKEN },
	[GL_BIT(3, 4)] = { "sensor_missing", GL_BROKEN },
	[GL_BIT(3, 7)] = { "calibration_required", GL_NOTE },
	[GL_BIT(4, 1)] = { "sensor_calibration_data_error", GL_BROKEN },
	[GL_BIT(4, 2)] = { "sensor_characterization_error", GL_BROKEN },
	[GL_BIT(4, 5)] = { "sensor_temp_out_of_limits", GL_NOTE },
	[GL_BIT(4, 6)] = { "zero_error", GL_BROKEN },
	[GL_BIT(4, 7)] = { "span_error", GL_BROKEN },
	[GL_BIT(5, 0)] = { "optics_obscured", GL_BROKEN },
	[GL_BIT(5, 1)] = { "over_gassed", GL_NOTE },
	[GL_BIT(5, 4)] = { "output_calibration_data_error", GL_BROKEN },
	[GL_BIT(5, 5)] = { "transmitter_characterization_error", GL_BROKEN },
	[GL_BIT(6, 0)] = { "supply_too_low", GL_BROKEN },
	[GL_BIT(6, 1)] = { "supply_too_high", GL_BROKEN },
	[GL_BIT(6, 2)] = { "transmitter_temp_out_of_limits", GL_NOTE },
	[GL_BIT(6, 3)] = { "transmitter_system_error", GL_BROKEN },
	[GL_BIT(6, 4)] = { "sensor_system_warning", GL_NOTE },
	[GL_BIT(6, 5)] = { "event_log_corrupt", GL_NOTE },
	[GL_BIT(6, 6)] = { "event_log_busy", GL_NOTE },
	[GL_BIT(7, 0)] = { "display_missing", GL_NOTE },
	[GL_BIT(7, 1)] = { "display_hardware_fault", GL_NOTE },
	[GL_BIT(7, 2)] = { "display_firmware_fault", GL_NOTE },
	[GL_BIT(7, 3)] = { "language_data_lost", GL_NOTE },
	[GL_BIT(7, 4)] = { "display_temp_out_of_limits", GL_NOTE },
	[GL_BIT(7, 5)] = { "display_system_warning", GL_NOTE },
	[GL_BIT(7, 7)] = { "bias_battery_failure", GL_NOTE },
	[GL_BIT(8, 0)] = { "sensor_changed_different_gas", GL_BROKEN },
	[GL_BIT(8, 1)] = { "sensor_changed_same_gas", GL_BROKEN },
	[GL_BIT(8, 2)] = { "sensor_not_accepted", GL_BROKEN },
	[GL_BIT(8, 3)] = { "optics_nearly_obscured", GL_NOTE },
	[GL_BIT(8, 5)] = { "rtc_failure", GL_NOTE },
	[GL_BIT(8, 6)] = { "calibration_due", GL_NOTE },
	[GL_BIT(8, 7)] = { "calibration_due_soon", GL_NOTE },
	[GL_BIT(9, 0)] = { "bump_due", GL_NOTE },
	[GL_BIT(9, 1)] = { "fault_relay_inhibited", GL_NOTE },
	[GL_BIT(9, 3)] = { "internal_data_error", GL_NOTE },
	[GL_BIT(9, 4)] = { "safety_data_lost", GL_NOTE },
	[GL_BIT(9, 5)] = { "config_download_failed", GL_NOTE },
	[GL_BIT(9, 6)] = { "loop_mode_disabled", GL_NOTE },
	[GL_BIT(9, 7)] = { "procedure_running", GL_TESTING },
	/* The "+ve safety" record of command 156 */
	[GL_BIT(10, 0)] = { "safety_pellistor_saver", GL_NOTE },
	[GL_BIT(10, 1)] = { "safety_optics_obscured", GL_NOTE },
	[GL_BIT(10, 2)] = { "safety_optics_nearly_obscured", GL_NOTE },
	[GL_BIT(10, 3)] = { "safety_under_range", GL_NOTE },
	[GL_BIT(10, 4)] = { "safety_over_gassed", GL_NOTE },
	[GL_BIT(10, 5)] = { "safety_sensor_too_cold", GL_NOTE },
	[GL_BIT(10, 6)] = { "safety_sensor_too_hot", GL_NOTE },
	[GL_BIT(10, 7)] = { "safety_calibration_due_soon", GL_NOTE },
	[GL_BIT(11, 0)] = { "safety_bump_due", GL_NOTE },
	[GL_BIT(11, 1)] = { "safety_config_update_failed", GL_NOTE },
	[GL_BIT(11, 2)] = { "safety_loop_mode_disabled", GL_NOTE },
	[GL_BIT(11, 3)] = { "safety_outputs_inhibited", GL_NOTE },
	[GL_BIT(11, 4)] = { "safety_fault_state", GL_NOTE },
	[GL_BIT(11, 5)] = { "safety_warning_state", GL_NOTE },
	[GL_BIT(11, 6)] = { "safety_calibration_due", GL_NOTE },
};

static struct xgardiq *xgardiq_of(struct gaslink_meter *m)
{
	return GL_PRIV(m, struct xgardiq);
}

/* A plain percent, or a maker's own code, needs the sensor's word for it. */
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

/* Each reading has its unit, so one is good even if this is refused. */
static int xgardiq_read_sensor(struct gaslink_meter *m, unsigned int arg)
{
	char text[GL_TEXT_SIZE];
	int ret;

	if (m->ignored & GL_DETAILS && gaslink_core_is_gas_unit(xgardiq_of(m)->sent_unit))
		return GL_SKIP;

	ret = gaslink_hart_ask(m, READ_SENSOR, NULL, 0, SENSOR_UNIT + TEXT_LEN);
	if (ret)
		return ret == -EREMOTEIO ? 0 : ret;

	gaslink_core_text(text, m->xfer.reply + SENSOR_NAME, TEXT_LEN);
	gaslink_meter_name_gas(m, text);
	gaslink_core_text(text, m->xfer.reply + SENSOR_UNIT, TEXT_LEN);
	if (text[strspn(text, "-")])
		xgardiq_of(m)->text_unit = gaslink_core_gas_unit(text,
								 m->draft.chan[GAS].substance);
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

static int xgardiq_read_loop_mode(struct gaslink_meter *m, unsigned int arg)
{
	int ret = gaslink_hart_ask(m, READ_LOOP_MODE, NULL, 0, 2);

	if (!ret)
		xgardiq_of(m)->multidrop = !m->xfer.reply[1];

	return ret;
}

static int xgardiq_read_safety(struct gaslink_meter *m, unsigned int arg)
{
	int ret = gaslink_hart_ask(m, READ_FULL_STATUS, NULL, 0, SAFETY_LEN);

	if (!ret)
		memcpy(m->next.status + AT_SAFETY, m->xfer.reply, SAFETY_LEN);

	return ret;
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
		gaslink_meter_review(m);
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

	return ret;
}

static int xgardiq_read_gas(struct gaslink_meter *m)
{
	u16 dynamic = BIT(UNSUPPRESSED) | BIT(OBSCURATION) | BIT(SUPPLY) | BIT(LOOP_CURRENT);

	/* What was read in a fault must not be given out once the fault has gone. */
	if (!m->line_saturated || m->wanted & dynamic || m->now >= xgardiq_of(m)->dynamic_due ||
	    !m->trusted)
		return xgardiq_read_dynamic(m);

	return gaslink_hart_ask(m, GL_HART_READ_PV, NULL, 0, GL_HART_VARIABLE_SIZE) ?:
	       xgardiq_take_pv(m, m->xfer.reply);
}

static bool xgardiq_status_due(struct gaslink_meter *m)
{
	const struct xgardiq *x = xgardiq_of(m);
	u64 interval = m->line_saturated ? max_t(u64, GL_MS(STATUS_SATURATED_MS), 4 * m->period) :
				    GL_MS(STATUS_INTERVAL_MS);

	return x->peer.unsure || x->peer.status & (GL_HART_MORE_STATUS | GL_HART_MALFUNCTION) ||
	       m->last_state != GL_OK || m->next.value[GAS].error ||
	       m->now >= x->status_time + interval;
}

static int xgardiq_read_status(struct gaslink_meter *m)
{
	struct xgardiq *x = xgardiq_of(m);
	u8 status[sizeof(x->status)];
	int ret;

	ret = gaslink_hart_ask(m, GL_HART_READ_STATUS, NULL, 0, STATUS_TAIL_AT + STATUS_TAIL);
	if (ret)
		return ret;

	memcpy(status, m->xfer.reply, STATUS_HEAD);
	memcpy(status + STATUS_HEAD, m->xfer.reply + STATUS_TAIL_AT, STATUS_TAIL);
	if (memcmp(status, x->status, sizeof(status)) != 0) {
		memcpy(x->status, status, sizeof(status));
		memset(m->next.status + AT_SAFETY, 0, SAFETY_LEN);
		gaslink_meter_soon(m, TASK_SAFETY);
	}
	x->peer.unsure = false;
	x->status_time = m->now;

	return 0;
}

static int xgardiq_sample(struct gaslink_meter *m)
{
	struct xgardiq *x = xgardiq_of(m);
	u8 *status = m->next.status;
	int ret = xgardiq_read_gas(m);
	u8 with_gas = x->peer.status;

	if (ret == -EREMOTEIO)
		gaslink_meter_unset(m, GAS, -EIO);
	else if (ret < 0)
		return ret;

	if (xgardiq_status_due(m))
		ret = xgardiq_read_status(m) ?: ret;
	/* A fault that ended between the two replies spoiled the first. */
	if (!ret && with_gas & ~x->peer.status & GL_HART_MALFUNCTION)
		ret = GL_RETAKE;

	status[0] = x->peer.status;
	memcpy(status + AT_STATUS, x->status, sizeof(x->status));
	status[AT_OWN] &= ~(OWN_LOOP_DISABLED | OWN_PROCEDURE);
	/* One bit means both "inhibited" and "on a multidrop loop". */
	if (x->multidrop) {
		status[AT_STATUS] &= ~INHIBITED;
		status[AT_OWN] |= OWN_LOOP_DISABLED;
	}
	if (m->now < x->procedure_until)
		status[AT_OWN] |= OWN_PROCEDURE;

	return ret;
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
	{ .run = xgardiq_read_sensor, .flags = GL_DEFINES },
	[TASK_SAFETY] = { .run = xgardiq_read_safety, .interval_s = 60, .saturated_s = 120 },
	{ .run = xgardiq_read_level, .arg = 0, .channels = GL_DETAILS },
	{ .run = xgardiq_read_level, .arg = 1, .channels = GL_DETAILS },
	{ .run = xgardiq_read_loop_mode },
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
	.conditions = xgardiq_conditions,
	.num_conditions = ARRAY_SIZE(xgardiq_conditions),
	.tasks = xgardiq_tasks,
	.num_tasks = ARRAY_SIZE(xgardiq_tasks),
	.sample = xgardiq_sample,
	.observe = xgardiq_observe,
};
