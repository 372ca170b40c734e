// SPDX-License-Identifier: BSD-2-Clause
/* How the Crowcon Xgard Bright measures, zeroes and calibrates. */
#include <math.h>
#include <string.h>

#include "models.h"
#include "xgard-bright.h"

#define LOOP_ZERO_MA		4.0
#define LOOP_SPAN_MA		16.0
#define INITIALISING		0xffff

/* The manual gives no limits for a zero or a calibration. */
#define ZERO_TOLERANCE		0.2
#define SIGNAL_MIN		0.1
#define GAIN_MAX		2.0

/* The manual names these and gives no numbers; they are counted in the order of its table. */
enum result {
	RESULT_OK = 0,
	RESULT_BUSY = 1,
	RESULT_WARMUP = 2,
	RESULT_SIGNAL_ERROR = 3,
	RESULT_INSUFFICIENT_GAS = 8,
	RESULT_GAIN_LOW = 10,
	RESULT_GAIN_HIGH = 11,
};

bool sim_bright_initialising(const struct bright *bright)
{
	const struct instrument *inst = &bright->inst;

	return bright->initialising || (inst->warmup > 0 && inst->uptime < bright->init_time);
}

bool sim_bright_starting(const struct bright *bright)
{
	return sim_bright_initialising(bright) || sim_warming_up(&bright->inst);
}

/* The gas register mirrors the analogue output, so inhibit and faults look like gas levels. */
static void show(struct bright *bright)
{
	const struct instrument *inst = &bright->inst;
	double level = sim_sensor_reading(&bright->cell);
	double current = LOOP_ZERO_MA + level / bright->range * LOOP_SPAN_MA;

	bright->shown.inhibit = sim_bright_starting(bright) || inst->state == SIM_MAINTENANCE;
	if (bright->shown.inhibit || inst->state == SIM_FAULT) {
		current = inst->state == SIM_FAULT ? bright->fault_current :
						     bright->inhibit_current;
		if (bright->gas_mirrors_output)
			level = (current - LOOP_ZERO_MA) / LOOP_SPAN_MA * bright->range;
		else if (inst->state == SIM_FAULT || sim_bright_starting(bright))
			level = 0;
	}
	bright->shown.gas = level;
	bright->shown.current = isnan(bright->loop_current) ? current : bright->loop_current;
	bright->shown.supply = bright->supply * (bright->supply_in_volts ? 1 : 1000);
	bright->shown.warmup = 0;
	if (sim_warming_up(inst))
		bright->shown.warmup = sim_round(ceil(inst->warmup), 1, INITIALISING - 1);
	bright->shown.init_state = sim_bright_initialising(bright) ? INITIALISING :
								     bright->shown.warmup;
	if (!bright->init_in_100)
		bright->shown.warmup = bright->shown.init_state;
}

static enum result zero(struct bright *bright)
{
	double sensed = bright->auto_gas ? 0 : bright->cell.sensed;

	if (!(fabs(sim_sensor_signal(&bright->cell, sensed)) <= ZERO_TOLERANCE * bright->range))
		return RESULT_SIGNAL_ERROR;
	sim_sensor_zero(&bright->inst, &bright->cell, sensed, 0);
	return RESULT_OK;
}

static enum result calibrate(struct bright *bright)
{
	double level = bright->calibration_level;
	double sensed = bright->auto_gas ? level : bright->cell.sensed;
	double signal = sim_sensor_mean(&bright->cell, sensed) / bright->cell.span;

	if (!(signal >= SIGNAL_MIN * level))
		return RESULT_INSUFFICIENT_GAS;
	if (signal > level * GAIN_MAX)
		return RESULT_GAIN_LOW;
	if (signal < level / GAIN_MAX)
		return RESULT_GAIN_HIGH;
	sim_sensor_span(&bright->inst, &bright->cell, sensed, level, 0);
	return RESULT_OK;
}

static void advance(struct bright *bright, struct procedure *procedure, double elapsed,
		    enum result (*finish)(struct bright *bright))
{
	bool fault = bright->inst.state == SIM_FAULT;

	procedure->left -= elapsed;
	if (!procedure->running || (procedure->left > 0 && !fault))
		return;
	procedure->running = false;
	if (fault)
		procedure->result = RESULT_SIGNAL_ERROR;
	else
		procedure->result = procedure->fail ? bright->failure_code : finish(bright);
	if (procedure->result != RESULT_OK)
		return;
	procedure->time = 0;
	memset(procedure->operator, 0, sizeof(procedure->operator));
	procedure->successes++;
}

void sim_bright_start(struct bright *bright, struct procedure *procedure)
{
	procedure->running = !sim_bright_starting(bright);
	procedure->result = procedure->running ? RESULT_BUSY : RESULT_WARMUP;
	procedure->left = procedure->duration;
}

static void tick(struct instrument *inst, double elapsed)
{
	struct bright *bright = (struct bright *)inst;

	sim_sense(inst, &bright->cell, bright->cell.gas, bright->range);
	advance(bright, &bright->zero, elapsed, zero);
	advance(bright, &bright->calibration, elapsed, calibrate);
	show(bright);
}

static void restart(struct instrument *inst)
{
	struct bright *bright = (struct bright *)inst;

	bright->zero.running = false;
	bright->zero.result = RESULT_OK;
	bright->calibration.running = false;
	bright->calibration.result = RESULT_OK;
}

static void init(struct instrument *inst)
{
	sim_sensor_init(&((struct bright *)inst)->cell, 0);
}

#define BRIGHT(...)	KEY(struct bright, __VA_ARGS__)

static const struct key keys[] = {
	{ BRIGHT(cell.gas, "gas", REAL, "0", "in its unit") },
	{ SENSOR_KEYS("", struct bright, cell) },
	{ BRIGHT(supply, "supply", REAL, "24", "V") },
	{ BRIGHT(temp, "temp", REAL, "22", "degrees C") },
	{ BRIGHT(loop_current, "loop_current", REAL, "nan", "mA; nan follows the gas") },
	{ BRIGHT(raw_signal, "raw_signal", UINT, "12000", "counts"), .max = 0xffff },
	{ BRIGHT(inhibit_current, "inhibit_current", REAL, "2", "mA in inhibit and warm-up"),
	  .max = 24 },
	{ BRIGHT(fault_current, "fault_current", REAL, "1", "mA in a fault"), .max = 24 },

	{ BRIGHT(name, "name", TEXT, "Xgard Bright", "register 1") },
	{ BRIGHT(manufacturer, "manufacturer", TEXT, "Crowcon", "register 2") },
	{ BRIGHT(firmware_version, "firmware_version", TEXT, "V1.2", "register 3") },
	{ BRIGHT(serial_number, "serial_number", TEXT, "XB100234", "register 4") },
	{ BRIGHT(manufactured, "manufactured", UINT, "1437696000", "Unix time") },
	{ BRIGHT(gas_name, "gas_name", TEXT, "CH4", "register 200") },
	{ BRIGHT(unit, "unit", TEXT, "%LEL", "register 201") },
	{ BRIGHT(range, "range", REAL, "100", "in its unit"), .min = 0.001, .max = 1e6 },
	{ BRIGHT(alarm_level[0], "alarm1_level", REAL, "20", "in its unit") },
	{ BRIGHT(alarm_level[1], "alarm2_level", REAL, "40", "in its unit") },

	{ BRIGHT(cell.drift, "drift", REAL, "0", "error that a zero removes, in % of the range"),
	  .min = -100, .max = 100 },
	{ BRIGHT(cell.sensitivity, "sensitivity", REAL, "1", "factor that a calibration corrects"),
	  .max = 10 },
	{ BRIGHT(calibration_level, "calibration_level", REAL, "50", "in its unit"),
	  .min = 0.001, .max = 1e6 },
	{ BRIGHT(zero.duration, "zero_time", REAL, "5", "seconds that a zero takes"),
	  .max = 3600 },
	{ BRIGHT(calibration.duration, "calibration_time", REAL, "10",
		 "seconds that a calibration takes"), .max = 3600 },
	{ BRIGHT(zero.fail, "fail_zero", FLAG, "0", "fail every zero") },
	{ BRIGHT(calibration.fail, "fail_calibration", FLAG, "0", "fail every calibration") },
	{ BRIGHT(failure_code, "failure_code", UINT, "8", "the result of such a failure"),
	  .min = 2, .max = 0xffff },
	{ BRIGHT(auto_gas, "auto_gas", FLAG, "0", "a procedure finds the right gas applied") },
	{ BRIGHT(zero.successes, "zeros", UINT, "0", "zeros that succeeded") },
	{ BRIGHT(calibration.successes, "calibrations", UINT, "0", "calibrations that succeeded") },
	{ BRIGHT(zero.time, "last_zero", UINT, "0", "register 204") },
	{ BRIGHT(zero.operator, "zero_operator", TEXT, NULL, "register 205") },
	{ BRIGHT(calibration.time, "last_calibration", UINT, "0", "register 208") },
	{ BRIGHT(calibration.operator, "calibration_operator", TEXT, NULL, "register 209") },

	{ BRIGHT(initialising, "initialising", FLAG, "0", "hold it where registers read 0") },
	{ BRIGHT(init_time, "init_time", REAL, "2", "seconds of that at the start of a warm-up"),
	  .max = 3600 },
	{ BRIGHT(low_base, "base", CHOICE, "1000", "wire address of the gas level"),
	  .choices = "1000|998" },
	{ BRIGHT(init_in_100, "init_in_100", FLAG, "0",
		 "register 100, not 1002, shows the initialisation") },
	{ BRIGHT(init_all_zero, "init_all_zero", FLAG, "0",
		 "every register reads 0 in the initialisation") },
	{ BRIGHT(supply_in_volts, "supply_in_volts", FLAG, "0", "register 1003 is in V, not mV") },
	{ BRIGHT(gas_mirrors_output, "gas_mirrors_output", FLAG, "1",
		 "register 1001 shows inhibit and faults as gas levels") },
	{ BRIGHT(multi_value, "multi_value", FLAG, "0", "a request may span several values") },
	{ BRIGHT(inhibit_writable, "inhibit_writable", FLAG, "0", "register 1006 takes writes") },
	{ 0 }
};

const struct model sim_xgard_bright = {
	.name = "xgard-bright",
	.title = "Crowcon Xgard Bright gas detector",
	.protocol = &sim_modbus,
	.size = sizeof(struct bright),
	.keys = { keys, sim_sensing_keys },
	.defaults = "address=1 baud=9600 format=8N2 turnaround=50 warmup_time=30",
	.init = init,
	.restart = restart,
	.tick = tick,
	.request = sim_bright_request,
};
