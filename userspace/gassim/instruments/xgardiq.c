// SPDX-License-Identifier: BSD-2-Clause
/*
 * The Crowcon XgardIQ: measuring, alarms, status and the loop current.
 * Limits that its manual does not give are this simulator's own choice.
 */

#include <math.h>
#include <string.h>

#include "models.h"
#include "xgardiq.h"

#define STATUS_LEN		17
/* Its own nine bytes of command 48 lie at 0 to 5, and from 14 on. */
#define FIRST_PART		6
#define SECOND_PART		14
#define RELOCK_SECONDS		300
#define DUE_SOON_DAYS		30
#define LOWEST_SUPPLY		14
#define HIGHEST_SUPPLY		32
#define COLDEST			(-40)
#define HOTTEST			75
#define OBSCURED		90
#define NEARLY_OBSCURED		75
#define SAVER_LEL		90
#define OXYGEN_IN_AIR		20.9
#define FAULT_RELAY_TESTS	5
#define SATURATED_MA		25
/* Of the range */
#define ZERO_ERROR		(-0.1)
#define LITTLE_GAS		0.1
#define LEAST_SPAN		0.05
#define SUPPRESSION_STEP	0.01

/* For each byte of command 48: which bits are of which class, and what else they raise. */
static const struct {
	uint8_t error, warning, more_status, malfunction, pv_limits, other_limits;
} effects[STATUS_LEN] = {
	[0] = { .more_status = 0x06 },
	[1] = { .error = 0xd3, .more_status = 0xd3, .malfunction = 0xd3 },
	[2] = { .error = 0x1b, .warning = 0x80, .more_status = 0x99, .malfunction = 0x19 },
	[3] = { .error = 0xc6, .warning = 0x20, .more_status = 0xe6, .malfunction = 0xc6,
		.pv_limits = 0xc0 },
	[4] = { .error = 0x31, .more_status = 0x33, .malfunction = 0x31, .other_limits = 0x01 },
	[5] = { .error = 0x0b, .warning = 0x04, .more_status = 0x0f, .malfunction = 0x0b,
		.other_limits = 0x03 },
	[15] = { .error = 0x07, .warning = 0x68, .more_status = 0x6f, .malfunction = 0x6f },
	[16] = { .warning = 0x01, .more_status = 0x01, .malfunction = 0x01 },
};

double sim_iq_clean_air(const struct xgardiq *iq)
{
	return iq->sensor == IQ_OXYGEN ? OXYGEN_IN_AIR : 0;
}

/* The reading that a working sensor would give. */
double sim_iq_signal(const struct xgardiq *iq)
{
	return isnan(iq->reading) ? sim_sensor_reading(&iq->cell) : iq->reading;
}

static bool has_failed(const struct xgardiq *iq)
{
	return iq->sensor_failure || iq->hart.inst.state == SIM_FAULT;
}

/* A detector that cannot measure sends clean air, the most dangerous case for a host. */
static double measure(const struct xgardiq *iq)
{
	if (has_failed(iq) || iq->sensor == IQ_NO_SENSOR || sim_warming_up(&iq->hart.inst))
		return sim_iq_clean_air(iq);

	return sim_iq_signal(iq);
}

static void apply_timeouts(struct xgardiq *iq)
{
	double now = iq->hart.inst.clock;

	if (now - iq->inhibit_since >= IQ_TIMEOUT_SECONDS)
		iq->inhibited = false;
	if (now - iq->hart.fixed_since >= IQ_TIMEOUT_SECONDS)
		iq->hart.fixed_current = 0;
	if (now - iq->saver_since >= IQ_TIMEOUT_SECONDS)
		iq->saver_enabled = true;
	if (iq->password_enabled && now - iq->last_request >= RELOCK_SECONDS)
		iq->locked = true;
	if (iq->hart.fixed_current == 0)
		iq->alarm_test = false;
	if (iq->hart.clock_last_set != 0 && iq->hart.clock_last_set == iq->hart.time)
		iq->clock_lost = false;
}

static void judge_alarm(struct iq_alarm *alarm, double gas, double elapsed)
{
	double sign = alarm->falling ? -1 : 1;
	bool crossed = alarm->tripped ? sign * gas < sign * alarm->off :
					sign * gas >= sign * alarm->on;

	alarm->held = crossed ? alarm->held + elapsed : 0;
	if (crossed && alarm->held >= (alarm->tripped ? alarm->off_delay : alarm->on_delay)) {
		alarm->tripped = !alarm->tripped;
		alarm->held = 0;
	}
	alarm->active = alarm->tripped || (alarm->active && alarm->latching);
}

static void raise_if(struct xgardiq *iq, enum iq_status bit, bool condition)
{
	if (condition)
		iq->hart.view.status[bit / 8] |= BIT(bit % 8);
}

static double obscuration(const struct xgardiq *iq)
{
	return iq->sensor == IQ_INFRARED || iq->sensor == IQ_IRMAX ? iq->obscuration : 0;
}

static bool is_inhibited(const struct xgardiq *iq)
{
	return iq->inhibited || iq->hart.inst.state == SIM_MAINTENANCE || sim_iq_bumping(iq);
}

/* A due date expires at the end of its day. */
static double days_until(const struct xgardiq *iq, double date)
{
	return floor(date / SECONDS_PER_DAY) + 1 - iq->hart.time / SECONDS_PER_DAY;
}

static void raise_conditions(struct xgardiq *iq)
{
	double days = days_until(iq, iq->calibration_date);
	bool hidden = iq->inhibit_hides_alarms && is_inhibited(iq);

	raise_if(iq, IQ_INITIALISING, sim_warming_up(&iq->hart.inst));
	raise_if(iq, IQ_ALARM_1, iq->alarms[0].active && !hidden);
	raise_if(iq, IQ_ALARM_2, iq->alarms[1].active && !hidden);
	raise_if(iq, IQ_OUTPUT_INHIBITED, is_inhibited(iq) || !iq->hart.loop_mode);
	raise_if(iq, IQ_RAMP_MODE, iq->hart.fixed_current != 0);
	raise_if(iq, IQ_RELAYS_INHIBITED, is_inhibited(iq));
	raise_if(iq, IQ_ALARM_RELAY_TEST,
		 iq->alarm_test || (iq->relay_test && iq->relay_test < FAULT_RELAY_TESTS));
	raise_if(iq, IQ_FAULT_RELAY_TEST, iq->relay_test >= FAULT_RELAY_TESTS);
	raise_if(iq, IQ_SENSOR_FAILURE, has_failed(iq));
	raise_if(iq, IQ_SENSOR_MISSING, iq->sensor == IQ_NO_SENSOR);
	raise_if(iq, IQ_CALIBRATION_REQUIRED, iq->calibration_required);
	raise_if(iq, IQ_SENSOR_TEMPERATURE, iq->sensor_temp < COLDEST || iq->sensor_temp > HOTTEST);
	raise_if(iq, IQ_ZERO_ERROR, iq->measured < ZERO_ERROR * iq->range);
	raise_if(iq, IQ_OBSCURED, obscuration(iq) >= OBSCURED);
	raise_if(iq, IQ_OVER_GASSED, iq->measured > iq->range);
	raise_if(iq, IQ_SUPPLY_LOW, iq->supply < LOWEST_SUPPLY);
	raise_if(iq, IQ_SUPPLY_HIGH, iq->supply > HIGHEST_SUPPLY);
	raise_if(iq, IQ_TRANSMITTER_TEMPERATURE,
		 iq->transmitter_temp < COLDEST || iq->transmitter_temp > HOTTEST);
	raise_if(iq, IQ_NEARLY_OBSCURED,
		 obscuration(iq) > NEARLY_OBSCURED && iq->measured < LITTLE_GAS * iq->range);
	raise_if(iq, IQ_CLOCK_LOST, iq->clock_lost);
	raise_if(iq, IQ_CALIBRATION_DUE, iq->calibration_due || days <= 0);
	raise_if(iq, IQ_CALIBRATION_DUE_SOON, days > 0 && days < DUE_SOON_DAYS);
	raise_if(iq, IQ_BUMP_DUE, iq->bump_due || days_until(iq, iq->bump_date) <= 0);
}

static void derive_device_status(struct xgardiq *iq)
{
	struct hart_view *view = &iq->hart.view;
	size_t i;

	iq->in_fault = false;
	iq->in_warning = false;
	for (i = 0; i < STATUS_LEN; i++) {
		uint8_t bits = view->status[i];

		iq->in_fault |= !!(bits & effects[i].error);
		iq->in_warning |= !!(bits & effects[i].warning);
		view->device_status |= (bits & effects[i].more_status ? HART_MORE_STATUS : 0) |
				       (bits & effects[i].malfunction ? HART_MALFUNCTION : 0) |
				       (bits & effects[i].pv_limits ? HART_PV_LIMITS : 0) |
				       (bits & effects[i].other_limits ? HART_OTHER_LIMITS : 0);
	}
}

static double as_current(const struct xgardiq *iq, double gas)
{
	return 4 + 16 * sim_hart_fraction(&iq->hart, gas);
}

static double level(const struct xgardiq *iq, enum iq_output output)
{
	if (iq->levels[output] >= IQ_CLEAN_AIR)
		return as_current(iq, sim_iq_clean_air(iq));

	return iq->levels[output] + 1;
}

/* NaN if the output follows the gas. */
static double held_current(const struct xgardiq *iq)
{
	if (!iq->hart.loop_mode)
		return 4;
	if (iq->hart.fixed_current != 0)
		return iq->hart.fixed_current;
	if (iq_has(iq, IQ_OUTPUT_INHIBITED))
		return level(iq, IQ_OUT_INHIBIT);
	if (iq->in_fault)
		return level(iq, IQ_OUT_FAULT);
	if (iq->in_warning && !iq->alarms[0].active && !iq->alarms[1].active)
		return level(iq, IQ_OUT_WARNING);

	return NAN;
}

static void drive_output(struct xgardiq *iq)
{
	struct hart_view *view = &iq->hart.view;

	view->current = held_current(iq);
	if (!isnan(view->current) || iq_has(iq, IQ_RAMP_MODE))
		view->device_status |= HART_CURRENT_FIXED;
	if (!isnan(view->current))
		return;

	if (iq_has(iq, IQ_INITIALISING))
		view->current = level(iq, IQ_OUT_POWER_ON);
	else
		view->current = fmin(fmax(as_current(iq, iq->measured), 0), SATURATED_MA);
	if (view->current == 0 || view->current == SATURATED_MA)
		view->device_status |= HART_CURRENT_SATURATED;
}

static void show_variables(struct xgardiq *iq, double unsuppressed)
{
	static const unsigned int codes[] = {
		[IQ_PPM] = HART_PPM, [IQ_PPB] = HART_PPB,
		[IQ_VOLUME] = HART_PERCENT_VOLUME, [IQ_LEL] = HART_PERCENT_LEL,
	};
	unsigned int gas = iq->in_fault ? HART_VALUE_BAD : HART_VALUE_GOOD;
	double pv = iq->inhibit_holds_pv && is_inhibited(iq) ? sim_iq_clean_air(iq) : iq->measured;
	const struct hart_variable variables[] = {
		{ pv, codes[iq->unit], HART_ANALYTICAL, gas },
		{ obscuration(iq), HART_PERCENT, HART_UNCLASSIFIED, HART_VALUE_GOOD },
		{ iq->supply, HART_VOLT, HART_VOLTAGE, HART_VALUE_GOOD },
		{ unsuppressed, codes[iq->unit], HART_ANALYTICAL, gas },
		{ iq->sensor_temp, HART_CELSIUS, HART_TEMPERATURE, HART_VALUE_GOOD },
		{ iq->transmitter_temp, HART_CELSIUS, HART_TEMPERATURE, HART_VALUE_GOOD },
	};
	struct hart_view *view = &iq->hart.view;

	memcpy(view->variables, variables, sizeof(variables));
	view->variable_count = ARRAY_SIZE(variables);
	view->dynamic_count = 4;
	view->status_len = STATUS_LEN;
	view->locked = iq->password_enabled && iq->locked;
}

static void tick(struct instrument *inst, double elapsed)
{
	struct hart_device *dev = to_hart(inst);
	struct xgardiq *iq = to_iq(dev);
	double suppressed = iq->suppression * SUPPRESSION_STEP * iq->range;
	double unsuppressed, alarming;
	size_t i;

	sim_sense(inst, &iq->cell, iq->cell.gas, iq->range);
	/* This goes first, because it needs the status from before this update. */
	sim_iq_run_procedures(iq, elapsed);
	apply_timeouts(iq);
	sim_hart_begin_view(dev);
	dev->min_span = LEAST_SPAN * iq->range;

	unsuppressed = measure(iq);
	iq->measured = unsuppressed;
	if (fabs(unsuppressed - sim_iq_clean_air(iq)) < suppressed)
		iq->measured = sim_iq_clean_air(iq);
	if (iq->cross_gas)
		unsuppressed *= iq->cross[iq->cross_gas - 1].factor;
	iq->saver_active = iq->sensor == IQ_PELLISTOR && iq->saver_enabled &&
			   iq->measured > SAVER_LEL;

	alarming = iq->alarm_test ? (dev->fixed_current - 4) / 16 * dev->upper_range : iq->measured;
	for (i = 0; i < ARRAY_SIZE(iq->alarms); i++)
		judge_alarm(&iq->alarms[i], alarming, elapsed);

	raise_conditions(iq);
	derive_device_status(iq);
	drive_output(iq);
	show_variables(iq, isnan(iq->gas_unsuppressed) ? unsuppressed : iq->gas_unsuppressed);
}

static int read_full_status(struct hart_device *dev, struct hart_call *call)
{
	const struct xgardiq *iq = to_iq(dev);
	const bool safety[][8] = {
		{ iq->saver_active, iq_has(iq, IQ_OBSCURED), iq_has(iq, IQ_NEARLY_OBSCURED),
		  iq_has(iq, IQ_ZERO_ERROR), iq_has(iq, IQ_OVER_GASSED), iq->sensor_temp < COLDEST,
		  iq->sensor_temp > HOTTEST, iq_has(iq, IQ_CALIBRATION_DUE_SOON) },
		{ iq_has(iq, IQ_BUMP_DUE), iq_has(iq, IQ_DOWNLOAD_FAILED), !dev->loop_mode,
		  is_inhibited(iq), iq->in_fault, iq->in_warning, iq_has(iq, IQ_CALIBRATION_DUE) },
	};
	size_t byte, bit;

	for (byte = 0; byte < ARRAY_SIZE(safety); byte++) {
		unsigned int bits = iq->safety[byte];

		for (bit = 0; bit < 8; bit++)
			bits |= safety[byte][bit] << bit;
		sim_hart_put8(call, bits);
	}
	sim_hart_put_bytes(call, dev->view.status, FIRST_PART);
	sim_hart_put_bytes(call,
			   dev->view.status + (iq->full_status_in_order ? FIRST_PART : SECOND_PART),
			   iq->status_length - sizeof(iq->safety) - FIRST_PART);

	return HART_OK;
}

static int read_status(struct hart_device *dev, struct hart_call *call)
{
	size_t rest = to_iq(dev)->packed_status ? SECOND_PART : FIRST_PART;

	sim_hart_put_bytes(call, dev->view.status, FIRST_PART);
	sim_hart_put_bytes(call, dev->view.status + rest, STATUS_LEN - rest);

	return HART_OK;
}

static const struct hart_command status_commands[] = {
	{ 48, read_status, 0, 0 },
	{ 156, read_full_status, 0, 0 },
	{}
};

static void init(struct instrument *inst)
{
	const unsigned int discrete_device = 2;
	struct hart_device *dev = to_hart(inst);

	dev->commands[0] = status_commands;
	dev->commands[1] = sim_hart_universal;
	dev->commands[2] = sim_iq_config_commands;
	dev->commands[3] = sim_iq_procedure_commands;
	dev->commands[4] = sim_hart_common_practice;
	sim_sensor_init(&to_iq(dev)->cell, 0);
	dev->revision = 7;
	dev->software_revision = 101;
	dev->manufacturer = 0x6031;
	dev->device_type = 0xe0fc;
	dev->profile = discrete_device;
}

static void restart(struct instrument *inst)
{
	struct xgardiq *iq = to_iq(to_hart(inst));
	size_t i;

	sim_hart_restart(inst);
	iq->locked = iq->password_enabled;
	iq->inhibited = false;
	iq->saver_enabled = true;
	iq->relay_test = 0;
	iq->zero.running = false;
	iq->calibration.running = false;
	iq->bump.state = IQ_BUMP_IDLE;
	iq->bump.result = HART_OK;
	for (i = 0; i < ARRAY_SIZE(iq->alarms); i++) {
		iq->alarms[i].tripped = false;
		iq->alarms[i].active = false;
	}
}

static bool request(struct instrument *inst, const uint8_t *bytes, size_t len, struct reply *reply)
{
	struct xgardiq *iq = to_iq(to_hart(inst));
	double before = iq->last_request;

	iq->last_request = inst->clock;
	if (sim_hart_request(inst, bytes, len, reply))
		return true;
	iq->last_request = before;

	return false;
}

const struct model sim_xgardiq = {
	.name = "xgardiq",
	.title = "Crowcon XgardIQ gas detector, HART 7",
	.protocol = &sim_hart_protocol,
	.size = sizeof(struct xgardiq),
	.keys = { sim_iq_keys, sim_sensing_keys, sim_hart_keys },
	.defaults = "baud=1200 format=8O1 turnaround=50 warmup_time=30 boot_time=5",
	.init = init,
	.restart = restart,
	.tick = tick,
	.request = request,
};
