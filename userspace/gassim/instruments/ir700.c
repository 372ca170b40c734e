// SPDX-License-Identifier: BSD-2-Clause
/* How the General Monitors IR700 measures, steps through its modes and keeps its logs. */
#include <math.h>
#include <string.h>

#include "ir700.h"
#include "models.h"

#define ERROR_PARTIAL_BLOCK	BIT(0)
#define ERROR_CLEAN_WINDOWS	BIT(1)
#define ERROR_BEAM_BLOCK	BIT(2)
#define ERROR_CALIBRATION	BIT(6)
#define ERROR_ZERO		BIT(7)
#define ERROR_TEST_FORGOTTEN	BIT(8)

#define HART_ENABLED		0x0001
#define HART_RANGE		0x0100

#define EVENT_ZERO		1
#define EVENT_CALIBRATION	2

#define BEAM_BLOCKED		100

/* In percent of full scale. */
#define CALIBRATION_GAS		50.0
#define ABORT_BELOW		20.0

/* The manual gives no figures for these. */
#define GAS_PRESENT		20.0
#define GAS_GONE		5.0
#define TOO_NEGATIVE		(-10.0)
#define GAIN_MAX		2.0
#define BEAM_DIRTY		70
#define FAULT_MA		0.0
#define MAINTENANCE_MA		1.5

#define LOW_RANGE_MA		1.25
#define HIGH_RANGE_MA		3.5
#define LOOP_ZERO_MA		4.0
#define LOOP_SPAN_MA		16.0

unsigned int sim_ir700_range_of(unsigned int gas_id)
{
	static const unsigned int ranges[][2] = {
		{ 126, 5000 }, { 128, 2000 }, { 129, 10000 }, { 130, 30000 }, { 131, 50000 },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ranges); i++)
		if (ranges[i][0] == gas_id)
			return ranges[i][1];
	return 0;
}

unsigned int sim_ir700_range(const struct ir700 *ir)
{
	unsigned int range = sim_ir700_range_of(ir->gas_id);

	return range ? range : ir->unknown_range;
}

unsigned int sim_ir700_mode(const struct ir700 *ir)
{
	if (sim_warming_up(&ir->inst))
		return MODE_STARTING;
	return ir->inst.state == SIM_MAINTENANCE ? MODE_ZEROING : ir->mode;
}

bool sim_ir700_wants_gas(const struct ir700 *ir)
{
	return ir->mode == MODE_APPLY_GAS || ir->mode == MODE_CALIBRATING ||
	       (ir->mode == MODE_GAS_CHECK && ir->mode_age < ir->calibration_time);
}

static double calibration_ppm(const struct ir700 *ir)
{
	return CALIBRATION_GAS / 100 * sim_ir700_range(ir);
}

static void sense(struct ir700 *ir)
{
	double applied = ir->cell.gas;

	if (ir->auto_gas && ir->mode != MODE_RUN)
		applied = sim_ir700_wants_gas(ir) ? calibration_ppm(ir) : 0;
	sim_sense(&ir->inst, &ir->cell, applied, sim_ir700_range(ir));
}

static double as_percent(const struct ir700 *ir, double ppm)
{
	return ppm / sim_ir700_range(ir) * 100;
}

static double measured(const struct ir700 *ir)
{
	return as_percent(ir, sim_sensor_reading(&ir->cell));
}

static bool blocked(const struct ir700 *ir)
{
	return ir->inst.state == SIM_FAULT || ir->beam_block >= BEAM_BLOCKED;
}

static bool cannot_measure(const struct ir700 *ir)
{
	return blocked(ir) || (ir->partial_block_blinds && ir->beam_block >= BEAM_DIRTY);
}

/* A detector that cannot measure sends 0, the most dangerous case for a host. */
double sim_ir700_percent(const struct ir700 *ir)
{
	if (cannot_measure(ir) ||
	    sim_ir700_mode(ir) & (MODE_STARTING | MODE_ZEROING | MODE_ZERO_AND_CAL))
		return 0;
	if (ir->blank_in_calibration && !(ir->mode & (MODE_RUN | MODE_GAS_CHECK)))
		return 0;
	return ir->signed_gas ? measured(ir) : fmax(measured(ir), 0);
}

double sim_ir700_ppm(const struct ir700 *ir)
{
	return sim_ir700_percent(ir) / 100 * sim_ir700_range(ir);
}

unsigned int sim_ir700_errors(const struct ir700 *ir)
{
	unsigned int errors = ir->errors | ir->latched;

	if (blocked(ir))
		errors |= ERROR_BEAM_BLOCK;
	else if (ir->beam_block >= BEAM_DIRTY)
		errors |= ERROR_PARTIAL_BLOCK;
	if (measured(ir) < TOO_NEGATIVE)
		errors |= ERROR_CLEAN_WINDOWS;
	return errors;
}

double sim_ir700_current(const struct ir700 *ir)
{
	bool high_range = !(ir->hart_config & HART_RANGE) == ir->range_inverted;
	double current = LOOP_ZERO_MA + sim_ir700_percent(ir) / 100 * LOOP_SPAN_MA;

	if (!isnan(ir->loop_current))
		return ir->loop_current;
	if (sim_ir700_errors(ir) & ~ERROR_PARTIAL_BLOCK || cannot_measure(ir) ||
	    sim_ir700_mode(ir) == MODE_STARTING)
		current = FAULT_MA;
	else if (sim_ir700_mode(ir) != MODE_RUN)
		current = MAINTENANCE_MA;
	/* HART communication needs a minimum loop current. */
	if (ir->hart_config & HART_ENABLED)
		current = fmax(current, high_range ? HIGH_RANGE_MA : LOW_RANGE_MA);
	return current;
}

static void record(struct ir700 *ir, enum ir700_log log, unsigned int code)
{
	struct ir700_event *events = ir->events[log];

	memmove(events + 1, events, (LOG_DEPTH - 1) * sizeof(*events));
	events[0].run_time = (int64_t)ir->run_time;
	events[0].clock = ir->clock;
	events[0].code = code;
	ir->event_count[log] = (ir->event_count[log] + 1) & UINT16_MAX;
	ir->event_happened = true;
}

void sim_ir700_clear_events(struct ir700 *ir)
{
	for (enum ir700_log log = 0; log < IR700_LOGS; log++) {
		ir->event_count[log] = 0;
		for (int i = 0; i < LOG_DEPTH; i++)
			ir->events[log][i] = (struct ir700_event){ .clock = -1 };
	}
}

void sim_ir700_clear_counters(struct ir700 *ir)
{
	memset(ir->comm_errors, 0, sizeof(ir->comm_errors));
	ir->overruns = 0;
	ir->framing_errors = 0;
}

static void enter(struct ir700 *ir, unsigned int mode)
{
	ir->mode = mode;
	ir->mode_age = 0;
	ir->gas_seen = false;
	if (ir->cell.started)
		sense(ir);
}

enum modbus_exception sim_ir700_set_mode(struct ir700 *ir, unsigned int mode)
{
	unsigned int now = sim_ir700_mode(ir);
	bool allowed;

	if (mode == (ir->zero_cal_4000 ? 0x4000 : MODE_ZERO_AND_CAL))
		mode = MODE_ZERO_AND_CAL;
	else if (mode != MODE_RUN && mode != MODE_CALIBRATING && mode != MODE_ZEROING &&
		 mode != MODE_GAS_CHECK)
		return MODBUS_ILLEGAL_VALUE;
	if (now == MODE_STARTING || ir->inst.state == SIM_MAINTENANCE)
		return MODBUS_BUSY;

	if (mode == MODE_RUN)
		allowed = now == MODE_RUN || ir->auto_gas || measured(ir) < ABORT_BELOW;
	else
		allowed = now == (mode == MODE_CALIBRATING ? MODE_PENDING : MODE_RUN);
	if (!allowed)
		return MODBUS_ILLEGAL_VALUE;

	/* A new attempt clears the errors of the previous one. */
	if (mode == MODE_ZEROING || mode == MODE_ZERO_AND_CAL)
		ir->latched &= ~(ERROR_ZERO | ERROR_CALIBRATION);
	if (mode == MODE_GAS_CHECK)
		record(ir, LOG_MAINTENANCE, 0);
	enter(ir, mode == MODE_CALIBRATING ? MODE_APPLY_GAS : mode);
	return MODBUS_OK;
}

static unsigned int finish_zero(struct ir700 *ir)
{
	double signal = as_percent(ir, sim_sensor_signal(&ir->cell, ir->cell.sensed));

	if (ir->fail_zero || cannot_measure(ir) || fabs(signal) > GAS_PRESENT) {
		ir->latched |= ERROR_ZERO;
		return MODE_RUN;
	}
	sim_sensor_zero(&ir->inst, &ir->cell, ir->cell.sensed, 0);
	ir->zeros++;
	record(ir, LOG_CALIBRATION, EVENT_ZERO);
	return ir->mode == MODE_ZEROING ? MODE_PENDING : MODE_APPLY_GAS;
}

static unsigned int finish_calibration(struct ir700 *ir)
{
	struct sensor *cell = &ir->cell;
	double share = sim_sensor_mean(cell, cell->sensed) / cell->span / calibration_ppm(ir);

	if (ir->fail_calibration || cannot_measure(ir) || share > GAIN_MAX ||
	    share < 1 / GAIN_MAX) {
		ir->latched |= ERROR_CALIBRATION;
	} else {
		sim_sensor_span(&ir->inst, cell, cell->sensed, calibration_ppm(ir), 0);
		ir->calibrations++;
		record(ir, LOG_CALIBRATION, EVENT_CALIBRATION);
	}
	return MODE_REMOVE_GAS;
}

/* How long the present mode may last, with the gas as it is. */
static double mode_limit(const struct ir700 *ir)
{
	/* The pause lets a host that polls see each step. */
	double pause = ir->auto_gas ? ir->calibration_time / 4 : 0;

	switch (ir->mode) {
	case MODE_ZEROING:
	case MODE_ZERO_AND_CAL:
		return ir->zero_time;
	case MODE_PENDING:
		return ir->pending_time;
	case MODE_APPLY_GAS:
		return measured(ir) >= GAS_PRESENT ? pause : ir->gas_timeout;
	case MODE_CALIBRATING:
		return sim_sensor_steady(&ir->inst, &ir->cell) ? ir->calibration_time : INFINITY;
	case MODE_REMOVE_GAS:
		return measured(ir) < GAS_GONE ? pause : INFINITY;
	case MODE_GAS_CHECK:
		if (ir->auto_gas)
			return ir->calibration_time;
		if (measured(ir) >= GAS_GONE)
			return INFINITY;
		return ir->gas_seen ? 0 : ir->gas_timeout;
	default:
		return INFINITY;
	}
}

/* Does the work that ends the present mode. */
static unsigned int next_mode(struct ir700 *ir)
{
	switch (ir->mode) {
	case MODE_ZEROING:
	case MODE_ZERO_AND_CAL:
		return finish_zero(ir);
	case MODE_APPLY_GAS:
		if (measured(ir) >= GAS_PRESENT)
			return MODE_CALIBRATING;
		ir->latched |= ERROR_CALIBRATION;
		return MODE_RUN;
	case MODE_CALIBRATING:
		return finish_calibration(ir);
	default:
		return MODE_RUN;
	}
}

static void advance(struct ir700 *ir, double elapsed)
{
	for (;;) {
		double left = fmax(mode_limit(ir) - ir->mode_age, 0);

		if (left > elapsed)
			break;
		elapsed -= left;
		enter(ir, next_mode(ir));
	}
	ir->mode_age += elapsed;
	if (measured(ir) >= GAS_GONE)
		ir->gas_seen = true;

	ir->latched &= ~ERROR_TEST_FORGOTTEN;
	if ((ir->mode == MODE_GAS_CHECK || ir->mode == MODE_REMOVE_GAS) &&
	    ir->mode_age > ir->gas_timeout)
		ir->latched |= ERROR_TEST_FORGOTTEN;
}

static void tick(struct instrument *inst, double elapsed)
{
	struct ir700 *ir = (struct ir700 *)inst;
	unsigned int errors;

	ir->run_time += elapsed;
	ir->clock += elapsed;
	sense(ir);
	advance(ir, elapsed);

	for (enum ir700_log log = LOG_WARNING; log <= LOG_ALARM; log++) {
		bool above = sim_ir700_mode(ir) == MODE_RUN &&
			     round(sim_ir700_percent(ir)) >= ir->level[log];

		if (above && !ir->above[log])
			record(ir, log, 0);
		ir->above[log] = above;
	}
	errors = sim_ir700_errors(ir);
	if (errors & ~ir->logged_errors)
		record(ir, LOG_FAULT, errors);
	ir->logged_errors = errors;
}

static void restart(struct instrument *inst)
{
	struct ir700 *ir = (struct ir700 *)inst;

	enter(ir, MODE_RUN);
	ir->latched = 0;
	ir->solenoid = false;
	ir->clock_lost = true;
	ir->event_index = 0;
	ir->last_access = 0;
	sim_ir700_clear_counters(ir);
}

static void init(struct instrument *inst)
{
	struct ir700 *ir = (struct ir700 *)inst;

	sim_sensor_init(&ir->cell, 0);
	sim_ir700_clear_events(ir);
}

void sim_ir700_mode_changed(struct instrument *inst)
{
	struct ir700 *ir = (struct ir700 *)inst;

	enter(ir, ir->mode);
}

void sim_ir700_log_event(struct instrument *inst)
{
	struct ir700 *ir = (struct ir700 *)inst;
	static const unsigned int codes[IR700_LOGS] = {
		[LOG_FAULT] = ERROR_BEAM_BLOCK,
		[LOG_CALIBRATION] = EVENT_CALIBRATION,
	};

	record(ir, ir->log_event, codes[ir->log_event]);
}

const struct model sim_ir700 = {
	.name = "ir700",
	.title = "General Monitors IR700 carbon dioxide detector",
	.protocol = &sim_modbus,
	.size = sizeof(struct ir700),
	.keys = { sim_ir700_keys, sim_sensing_keys },
	.defaults = "address=1 baud=9600 format=8N1 turnaround=20 warmup_time=120",
	.init = init,
	.restart = restart,
	.tick = tick,
	.request = sim_ir700_request,
};
