// SPDX-License-Identifier: BSD-2-Clause
/*
 * The XgardIQ's commands that act: inhibit, zero, calibration, bump and relay tests.
 * Limits that its manual does not give are this simulator's own choice.
 */

#include <math.h>

#include "xgardiq.h"

enum result {
	IN_PROGRESS = 8,
	TOO_HIGH = 9,
	TOO_LOW = 10,
	NOW_CALIBRATE = 14,
	SENSOR_ERROR = 15,
	GAS_BEFORE_TEST = 28,
	OPTICS_OBSCURED = 29,
	TEMPERATURE_LIMITS = 65,
	PELLISTOR_SAVER = 66,
	SUPPLY_LIMITS = 67,
	NO_GAS = 68,
	NO_SENSOR = 69,
	SIGNAL_ERROR = 72,
	ALREADY_BUSY = 73,
	BAD_LEVEL = 74,
	BAD_STATUS = 75,
	NO_RESPONSE = 76,
	SPEEDY_TIMEOUT = 77,
	FAR_FROM_CLEAN = 78,
	ABORTED = 79,
	NOT_PURGED = 80,
};

enum { POLL, START };
enum { BUMP_SPEEDY = 1, BUMP_SMART, BUMP_ABORT };

#define CALIBRATION_DAYS	180
#define BUMP_DAYS		90
/* Of the range */
#define ZERO_LIMIT		0.1
/* Of the calibration level */
#define NO_GAS_BELOW		0.1
#define TOO_LOW_BELOW		0.5
#define TOO_HIGH_ABOVE		2
/* Of the difference between clean air and alarm 1 */
#define RESPONSE		0.2

bool sim_iq_bumping(const struct xgardiq *iq)
{
	return iq->bump.state != IQ_BUMP_IDLE && iq->bump.state != IQ_BUMP_FAILED_CLEAN;
}

static bool is_busy(const struct xgardiq *iq)
{
	return iq->zero.running || iq->calibration.running || sim_iq_bumping(iq);
}

static int blocking_fault(const struct xgardiq *iq)
{
	if (iq_has(iq, IQ_SENSOR_MISSING))
		return NO_SENSOR;
	if (iq_has(iq, IQ_SENSOR_FAILURE))
		return SENSOR_ERROR;
	if (iq_has(iq, IQ_OBSCURED))
		return OPTICS_OBSCURED;
	if (iq_has(iq, IQ_SENSOR_TEMPERATURE))
		return TEMPERATURE_LIMITS;
	if (iq->saver_active)
		return PELLISTOR_SAVER;
	if (iq_has(iq, IQ_SUPPLY_LOW) || iq_has(iq, IQ_SUPPLY_HIGH))
		return SUPPLY_LIMITS;

	return isfinite(sim_iq_signal(iq)) ? HART_OK : SIGNAL_ERROR;
}

static int finish_zero(struct xgardiq *iq)
{
	double signal = sim_iq_signal(iq);

	if (fabs(signal) > ZERO_LIMIT * iq->range)
		return iq->sensor == IQ_OXYGEN ? NOT_PURGED : FAR_FROM_CLEAN;

	sim_sensor_zero(&iq->hart.inst, &iq->cell, iq->cell.sensed, 0);

	return iq->calibration_required ? NOW_CALIBRATE : HART_OK;
}

static int finish_calibration(struct xgardiq *iq)
{
	double ratio = sim_iq_signal(iq) / iq->target_level;

	if (ratio < NO_GAS_BELOW)
		return NO_GAS;
	if (ratio < TOO_LOW_BELOW || ratio > TOO_HIGH_ABOVE) {
		iq->quality = ratio < 1 ? IQ_SUSPECT_LOW : IQ_SUSPECT_HIGH;
		return ratio < 1 ? TOO_LOW : TOO_HIGH;
	}

	sim_sensor_span(&iq->hart.inst, &iq->cell, iq->cell.sensed, iq->target_level, 0);
	iq->sensitivity *= ratio;
	iq->quality = IQ_SENSITIVITY_OK;
	iq->calibration_required = false;
	iq->calibration_due = false;
	iq->calibration_date = iq->hart.time + CALIBRATION_DAYS * SECONDS_PER_DAY;

	return HART_OK;
}

static void run(struct xgardiq *iq, struct iq_procedure *procedure, double elapsed,
		int (*finish)(struct xgardiq *iq))
{
	if (!procedure->running)
		return;

	procedure->elapsed += elapsed;
	if (procedure->elapsed < procedure->time)
		return;

	procedure->running = false;
	procedure->result = procedure->forced_result;
	if (procedure->result == NOW_CALIBRATE) {
		iq->calibration_required = true;
		procedure->result = HART_OK;
	}
	if (!procedure->result)
		procedure->result = blocking_fault(iq);
	if (!procedure->result)
		procedure->result = finish(iq);
}

/* Asking for what is already running is a poll. */
static int start_or_poll(struct xgardiq *iq, struct iq_procedure *procedure, struct hart_call *call)
{
	if (call->in[0] > START)
		return HART_INVALID_SELECTION;

	if (call->in[0] == START && !procedure->running) {
		if (is_busy(iq))
			return ALREADY_BUSY;
		procedure->result = blocking_fault(iq);
		procedure->running = !procedure->result;
		procedure->elapsed = 0;
	}

	if (!procedure->running) {
		sim_hart_put16(call, 100);
		return (int)procedure->result;
	}

	sim_hart_put16(call, sim_round(100 * procedure->elapsed / procedure->time, 0, 99));

	return IN_PROGRESS;
}

static int zero(struct hart_device *dev, struct hart_call *call)
{
	return start_or_poll(to_iq(dev), &to_iq(dev)->zero, call);
}

static int calibrate(struct hart_device *dev, struct hart_call *call)
{
	struct xgardiq *iq = to_iq(dev);

	if (call->in[0] == START && !is_busy(iq)) {
		double level = sim_get_float(call->in + 1);

		if (call->in_len < 5)
			return HART_TOO_FEW_BYTES;
		if (iq->level_in_percent)
			level *= iq->range / 100;
		if (iq->cross_gas)
			level = iq->cross[iq->cross_gas - 1].level /
				iq->cross[iq->cross_gas - 1].factor;
		if (!(level > 0 && level <= (float)iq->range))
			return BAD_LEVEL;
		iq->target_level = level;
	}

	return start_or_poll(iq, &iq->calibration, call);
}

/* 0 in clean air, and 1 at alarm 1. */
static double response(const struct xgardiq *iq)
{
	double clean = sim_iq_clean_air(iq);

	return (sim_iq_signal(iq) - clean) / (iq->alarms[0].on - clean);
}

static int bump_result(const struct xgardiq *iq)
{
	const struct iq_bump *bump = &iq->bump;

	if (bump->forced_result)
		return (int)bump->forced_result;
	if (blocking_fault(iq))
		return BAD_STATUS;
	if (!bump->smart)
		return response(iq) >= 1 ? HART_OK : SPEEDY_TIMEOUT;
	if (sim_iq_signal(iq) > bump->upper)
		return TOO_HIGH;

	return sim_iq_signal(iq) < bump->lower ? TOO_LOW : HART_OK;
}

static void end_test(struct xgardiq *iq)
{
	struct iq_bump *bump = &iq->bump;

	bump->result = bump_result(iq);
	bump->state = bump->result ? IQ_BUMP_FAILED : IQ_BUMP_PASSED;
	if (!bump->result) {
		iq->bump_due = false;
		iq->bump_date = iq->hart.time + BUMP_DAYS * SECONDS_PER_DAY;
	}
}

/* The gas is the same all through @elapsed, which may span several states. */
static void run_bump(struct xgardiq *iq, double elapsed)
{
	struct iq_bump *bump = &iq->bump;

	if (bump->state == IQ_BUMP_WAITING && response(iq) >= RESPONSE) {
		bump->state = IQ_BUMP_TESTING;
		bump->left = bump->test_time;
	}
	if (bump->state == IQ_BUMP_TESTING && !bump->smart && response(iq) >= 1)
		bump->left = 0;

	bump->left -= elapsed;
	if (bump->state == IQ_BUMP_WAITING && bump->left <= 0) {
		bump->state = IQ_BUMP_FAILED_CLEAN;
		bump->result = NO_RESPONSE;
	}
	if (bump->state == IQ_BUMP_TESTING && bump->left <= 0) {
		end_test(iq);
		bump->left += bump->purge_time;
	}
	if ((bump->state == IQ_BUMP_PASSED || bump->state == IQ_BUMP_FAILED) && bump->left <= 0)
		bump->state = IQ_BUMP_IDLE;
}

void sim_iq_run_procedures(struct xgardiq *iq, double elapsed)
{
	run(iq, &iq->zero, elapsed, finish_zero);
	run(iq, &iq->calibration, elapsed, finish_calibration);
	run_bump(iq, elapsed);
}

static int start_bump(struct xgardiq *iq, const struct hart_call *call)
{
	if (call->in_len < 2)
		return HART_TOO_FEW_BYTES;
	if (call->in[1] > iq->cross_count)
		return HART_INVALID_SELECTION;
	if (is_busy(iq))
		return ALREADY_BUSY;
	if (blocking_fault(iq))
		return blocking_fault(iq) == NO_SENSOR ? NO_SENSOR : BAD_STATUS;
	if (response(iq) >= RESPONSE)
		return GAS_BEFORE_TEST;

	iq->bump.smart = call->in[0] == BUMP_SMART;
	iq->bump.state = IQ_BUMP_WAITING;
	iq->bump.left = iq->bump.response_time;
	iq->bump.result = IN_PROGRESS;

	return HART_OK;
}

/* The result stays until the next test. An error carries no data, so state 4 is never seen. */
static int bump_test(struct hart_device *dev, struct hart_call *call)
{
	struct xgardiq *iq = to_iq(dev);
	struct iq_bump *bump = &iq->bump;
	int code = HART_OK;

	if (call->in[0] > BUMP_ABORT)
		return HART_INVALID_SELECTION;

	if (call->in[0] == BUMP_ABORT) {
		bump->result = bump->result == IN_PROGRESS ? ABORTED : HART_OK;
		bump->state = IQ_BUMP_IDLE;
		iq->inhibited = false;
	} else if (call->in[0] != POLL && !sim_iq_bumping(iq)) {
		code = start_bump(iq, call);
	}

	sim_hart_put8(call, bump->state);
	sim_hart_put16(call, sim_iq_bumping(iq) ? sim_round(ceil(bump->left), 0, UINT16_MAX) : 0);

	return code ? code : (int)bump->result;
}

static int inhibit(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > 1)
		return HART_INVALID_SELECTION;

	to_iq(dev)->inhibited = call->in[0];
	to_iq(dev)->inhibit_since = dev->inst.clock;

	return HART_OK;
}

static int control_saver(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > 1)
		return HART_INVALID_SELECTION;

	to_iq(dev)->saver_enabled = call->in[0];
	to_iq(dev)->saver_since = dev->inst.clock;

	return HART_OK;
}

static int fix_current(struct hart_device *dev, struct hart_call *call)
{
	const unsigned int with_alarms = 151;
	int code = sim_hart_fix_current(dev, call);

	if (!code)
		to_iq(dev)->alarm_test = call->command == with_alarms;

	return code;
}

static int acknowledge(struct hart_device *dev, struct hart_call *call)
{
	struct iq_alarm *alarms = to_iq(dev)->alarms;

	(void)call;
	alarms[0].active = alarms[0].tripped;
	alarms[1].active = alarms[1].tripped;

	return HART_OK;
}

static int test_relays(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > to_iq(dev)->last_relay_test)
		return HART_INVALID_SELECTION;
	if (!to_iq(dev)->relays)
		return HART_INVALID_MODE;

	to_iq(dev)->relay_test = call->in[0];

	return HART_OK;
}

static int choose_cross_gas(struct hart_device *dev, struct hart_call *call)
{
	if (call->in[0] > to_iq(dev)->cross_count)
		return HART_INVALID_SELECTION;
	if (is_busy(to_iq(dev)))
		return HART_INVALID_MODE;

	to_iq(dev)->cross_gas = call->in[0];

	return HART_OK;
}

const struct hart_command sim_iq_procedure_commands[] = {
	{ 40, fix_current, 4, HART_WRITE | HART_WARM | HART_ECHO },
	{ 128, inhibit, 1, HART_WRITE | HART_WARM | HART_ECHO },
	{ 129, zero, 1, HART_WRITE | HART_WARM | HART_POLLED },
	{ 130, calibrate, 1, HART_WRITE | HART_WARM | HART_POLLED },
	{ 150, control_saver, 1, HART_WRITE | HART_WARM },
	{ 151, fix_current, 4, HART_WRITE | HART_WARM | HART_ECHO },
	{ 152, acknowledge, 0, HART_WRITE },
	{ 153, bump_test, 1, HART_WRITE | HART_WARM | HART_POLLED },
	{ 155, test_relays, 1, HART_WRITE | HART_WARM | HART_ECHO },
	{ 157, choose_cross_gas, 1, HART_WRITE | HART_ECHO },
	{}
};
