// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * Crowcon XgardIQ: its status bits, and how they are read.
 *
 * The detector also sets "malfunction" for reminders, so only the bits of
 * command 48 show a fault. It continues to measure while its outputs are
 * inhibited.
 */

#include "xgardiq.h"

#define READ_FULL_STATUS	156
#define NOT_IMPLEMENTED		64

/* The nine bytes of command 48 are at 0 to 5 and 14 to 16, or are the whole reply. */
#define STATUS_HEAD		6
#define STATUS_TAIL_AT		14
#define STATUS_TAIL		(STATUS_LEN - STATUS_HEAD)
/* The command exists, but is refused for now. */
#define STATUS_REFUSED		3

/* Offsets in a sample's status */
#define AT_STATUS		1
#define INHIBITED		BIT(3)
#define AT_SAFETY		10
#define SAFETY_LEN		2
/* Two bits of our own, in places that the instrument leaves unused */
#define AT_OWN			9
#define OWN_LOOP_DISABLED	BIT(6)
#define OWN_PROCEDURE		BIT(7)

/* Warm-up alone does not show in the device status. */
#define STATUS_INTERVAL_MS	5000
#define STATUS_SATURATED_MS	15000

const struct gaslink_condition gaslink_xgardiq_conditions[XGARDIQ_CONDITIONS] = {
	GL_HART_CONDITIONS(GL_NEEDS_SERVICE),
	[GL_BIT(1, 0)] = { "initialising", GL_WARM },
	[GL_BIT(1, 1)] = { NULL, GL_ALARM1 },
	[GL_BIT(1, 2)] = { NULL, GL_ALARM2 },
	[GL_BIT(1, 3)] = { "inhibited", GL_TESTING },
	[GL_BIT(1, 4)] = { "ramp_mode", GL_TESTING },
	[GL_BIT(1, 5)] = { "relays_inhibited", GL_TESTING },
	[GL_BIT(1, 6)] = { "alarm_relay_test", GL_TESTING },
	[GL_BIT(1, 7)] = { "fault_relay_test", GL_TESTING },
	[GL_BIT(2, 0)] = { "sensor_hardware_fault", GL_BROKEN },
	[GL_BIT(2, 1)] = { "transmitter_hardware_fault", GL_BROKEN },
	[GL_BIT(2, 2)] = { "sensor_firmware_fault", GL_NEEDS_SERVICE },
	[GL_BIT(2, 3)] = { "transmitter_firmware_fault", GL_NEEDS_SERVICE },
	[GL_BIT(2, 4)] = { "undefined_sensor_fault", GL_BROKEN },
	[GL_BIT(2, 6)] = { "production_incomplete", GL_BROKEN },
	[GL_BIT(2, 7)] = { "output_feedback_failure", GL_BROKEN },
	[GL_BIT(3, 0)] = { "sensor_failure", GL_BROKEN },
	[GL_BIT(3, 1)] = { "watchdog_test_failure", GL_BROKEN },
	[GL_BIT(3, 3)] = { "sensor_config_version_error", GL_BROKEN },
	[GL_BIT(3, 4)] = { "sensor_missing", GL_BROKEN },
	[GL_BIT(3, 7)] = { "calibration_required", GL_NEEDS_SERVICE },
	[GL_BIT(4, 1)] = { "sensor_calibration_data_error", GL_BROKEN },
	[GL_BIT(4, 2)] = { "sensor_characterization_error", GL_BROKEN },
	[GL_BIT(4, 5)] = { "sensor_temp_out_of_limits", GL_OFF_SPEC },
	[GL_BIT(4, 6)] = { "zero_error", GL_BROKEN },
	[GL_BIT(4, 7)] = { "span_error", GL_BROKEN },
	[GL_BIT(5, 0)] = { "optics_obscured", GL_BROKEN },
	[GL_BIT(5, 1)] = { "over_gassed", GL_OFF_SPEC },
	[GL_BIT(5, 4)] = { "output_calibration_data_error", GL_BROKEN },
	[GL_BIT(5, 5)] = { "transmitter_characterization_error", GL_BROKEN },
	[GL_BIT(6, 0)] = { "supply_too_low", GL_BROKEN },
	[GL_BIT(6, 1)] = { "supply_too_high", GL_BROKEN },
	[GL_BIT(6, 2)] = { "transmitter_temp_out_of_limits", GL_OFF_SPEC },
	[GL_BIT(6, 3)] = { "transmitter_system_error", GL_BROKEN },
	[GL_BIT(6, 4)] = { "sensor_system_warning", GL_NEEDS_SERVICE },
	[GL_BIT(6, 5)] = { "event_log_corrupt", GL_NEEDS_SERVICE },
	[GL_BIT(6, 6)] = { "event_log_busy", GL_NOTE },
	[GL_BIT(7, 0)] = { "display_missing", GL_NEEDS_SERVICE },
	[GL_BIT(7, 1)] = { "display_hardware_fault", GL_NEEDS_SERVICE },
	[GL_BIT(7, 2)] = { "display_firmware_fault", GL_NEEDS_SERVICE },
	[GL_BIT(7, 3)] = { "language_data_lost", GL_NEEDS_SERVICE },
	[GL_BIT(7, 4)] = { "display_temp_out_of_limits", GL_OFF_SPEC },
	[GL_BIT(7, 5)] = { "display_system_warning", GL_NEEDS_SERVICE },
	[GL_BIT(7, 7)] = { "bias_battery_failure", GL_NEEDS_SERVICE },
	[GL_BIT(8, 0)] = { "sensor_changed_different_gas", GL_BROKEN },
	[GL_BIT(8, 1)] = { "sensor_changed_same_gas", GL_BROKEN },
	[GL_BIT(8, 2)] = { "sensor_not_accepted", GL_BROKEN },
	[GL_BIT(8, 3)] = { "optics_nearly_obscured", GL_NEEDS_SERVICE },
	[GL_BIT(8, 5)] = { "rtc_failure", GL_NEEDS_SERVICE },
	[GL_BIT(8, 6)] = { "calibration_due", GL_NEEDS_SERVICE },
	[GL_BIT(8, 7)] = { "calibration_due_soon", GL_NEEDS_SERVICE },
	[GL_BIT(9, 0)] = { "bump_due", GL_NEEDS_SERVICE },
	[GL_BIT(9, 1)] = { "fault_relay_inhibited", GL_NOTE },
	[GL_BIT(9, 3)] = { "internal_data_error", GL_NEEDS_SERVICE },
	[GL_BIT(9, 4)] = { "safety_data_lost", GL_NEEDS_SERVICE },
	[GL_BIT(9, 5)] = { "config_download_failed", GL_NEEDS_SERVICE },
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

/*
 * The bits with which the output does not follow the gas: initialising, inhibit,
 * ramp mode, over-gassing, and all of the manual's classes WARNING and ERROR.
 */
static const u8 xgardiq_output_bits[STATUS_LEN] = {
	0x19, 0xd3, 0x9b, 0xe6, 0x33, 0x0f, 0x00, 0x6f, 0x01,
};

static bool xgardiq_explains_output(const struct xgardiq *x)
{
	size_t i;

	for (i = 0; i < STATUS_LEN; i++)
		if (x->status[i] & xgardiq_output_bits[i])
			return true;

	return false;
}

bool gaslink_xgardiq_holds_output(struct gaslink_meter *m)
{
	const struct xgardiq *x = xgardiq_of(m);

	return x->peer.status & GL_HART_CURRENT_FIXED || xgardiq_explains_output(x);
}

int gaslink_xgardiq_read_safety(struct gaslink_meter *m, unsigned int arg)
{
	int ret = gaslink_hart_ask(m, READ_FULL_STATUS, NULL, 0, SAFETY_LEN);

	if (!ret)
		memcpy(m->next.status + AT_SAFETY, m->xfer.reply, SAFETY_LEN);

	return ret;
}

/* An alarm should set "more status", but gas beyond a level is reason enough to read the status. */
static bool xgardiq_passes_level(const struct gaslink_meter *m)
{
	s32 gas = m->next.value[GAS].counts;
	unsigned int i;

	for (i = 0; i < GL_ALARMS; i++) {
		const struct gaslink_level *level = &m->next.level[i];

		if (level->known && (level->falling ? gas < level->on : gas > level->on))
			return true;
	}

	return false;
}

static bool xgardiq_status_due(struct gaslink_meter *m)
{
	const struct xgardiq *x = xgardiq_of(m);
	u64 interval = m->line_saturated ? max_t(u64, GL_MS(STATUS_SATURATED_MS), 4 * m->period) :
					   GL_MS(STATUS_INTERVAL_MS);

	return x->peer.status_changed ||
	       x->peer.status & (GL_HART_MORE_STATUS | GL_HART_MALFUNCTION) ||
	       m->last_state != GL_OK || m->next.value[GAS].error || xgardiq_passes_level(m) ||
	       m->now >= x->status_time + interval;
}

/* Leaves the nine bytes at the start of the reply. */
static int xgardiq_ask_status(struct gaslink_meter *m)
{
	int ret = gaslink_hart_ask(m, GL_HART_READ_STATUS, NULL, 0, STATUS_LEN);
	u8 code = m->xfer.code;

	if (ret == -EREMOTEIO && gaslink_hart_is_error(code) && code != NOT_IMPLEMENTED)
		return STATUS_REFUSED;
	if (ret || m->xfer.reply_len == STATUS_LEN)
		return ret;
	if (m->xfer.reply_len < STATUS_TAIL_AT + STATUS_TAIL)
		return -EREMOTEIO;

	memcpy(m->xfer.reply + STATUS_HEAD, m->xfer.reply + STATUS_TAIL_AT, STATUS_TAIL);
	return 0;
}

/* Command 156 repeats the status, perhaps without the last byte, which has no faults. */
static int xgardiq_ask_full_status(struct gaslink_meter *m, u8 *status)
{
	static const u8 none[STATUS_LEN];
	int ret = gaslink_hart_ask(m, READ_FULL_STATUS, NULL, 0, SAFETY_LEN + STATUS_LEN - 1);

	if (ret)
		return ret;

	memcpy(status, m->xfer.reply + SAFETY_LEN,
	       min_t(size_t, m->xfer.reply_len - SAFETY_LEN, STATUS_LEN));

	/* The cause of a malfunction may be in the missing byte. */
	return m->xfer.status & GL_HART_MALFUNCTION && !memcmp(status, none, STATUS_LEN) ?
	       -EREMOTEIO : 0;
}

static int xgardiq_read_status(struct gaslink_meter *m)
{
	int ret = gaslink_optional_ask(m, OPTIONAL_STATUS, xgardiq_ask_status);
	struct xgardiq *x = xgardiq_of(m);
	u8 status[STATUS_LEN] = { 0 };

	if (!ret)
		memcpy(status, m->xfer.reply, sizeof(status));
	else if (ret == GL_SKIP || ret == -EREMOTEIO)
		ret = xgardiq_ask_full_status(m, status);
	if (ret)
		return ret == STATUS_REFUSED ? -EREMOTEIO : ret;

	if (memcmp(status, x->status, sizeof(status)) != 0) {
		memcpy(x->status, status, sizeof(status));
		memset(m->next.status + AT_SAFETY, 0, SAFETY_LEN);
		gaslink_meter_run_soon(m, TASK_SAFETY);
	}
	x->peer.status_changed = false;
	x->status_time = m->now;

	return 0;
}

/* Fills in the sample's status, which is read only if it may have changed. */
int gaslink_xgardiq_take_status(struct gaslink_meter *m)
{
	int ret = xgardiq_status_due(m) ? xgardiq_read_status(m) : 0;
	struct xgardiq *x = xgardiq_of(m);
	bool inhibited = x->status[0] & INHIBITED;
	u8 *status = m->next.status;

	status[0] = x->peer.status;
	memcpy(status + AT_STATUS, x->status, sizeof(x->status));
	status[AT_OWN] &= ~(OWN_LOOP_DISABLED | OWN_PROCEDURE);
	if (m->now < x->procedure_until)
		status[AT_OWN] |= OWN_PROCEDURE;

	ret = ret ?: gaslink_hart_check_loop(m, inhibited || (status[0] & GL_HART_CURRENT_FIXED &&
							      !xgardiq_explains_output(x)));
	if (inhibited)
		m->next.common &= ~BIT(GL_OUTPUT_HELD);
	/* One bit means both "inhibited" and "on a multidrop loop". */
	if (x->peer.multidrop) {
		status[AT_STATUS] &= ~INHIBITED;
		status[AT_OWN] |= OWN_LOOP_DISABLED;
	}

	return ret;
}
