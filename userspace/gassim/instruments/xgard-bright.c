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
	{ BRIGHT(cell.gas, "gas", REAL, "0", "gas applied to the sensor, in the detector's unit") },
	{ SENSOR_KEYS("", struct bright, cell) },
	{ BRIGHT(supply, "supply", REAL, "24",
		 "supply voltage, in V; register 1003 has it in mV") },
	{ BRIGHT(temp, "temp", REAL, "22", "temperature, in degC (register 1004)") },
	{ BRIGHT(loop_current, "loop_current", REAL, "nan",
		 "overrides the loop current of register 1005, in mA; nan for no override") },
	{ BRIGHT(raw_signal, "raw_signal", UINT, "12000",
		 "raw sensor signal, in counts (register 1007)"), .max = 0xffff },
	{ BRIGHT(inhibit_current, "inhibit_current", REAL, "2",
		 "loop current in an inhibit or the warm-up, in mA; 4 looks like clean air"),
	  .max = 24 },
	{ BRIGHT(fault_current, "fault_current", REAL, "1",
		 "loop current in a fault, in mA; 4 looks like clean air"), .max = 24 },

	{ BRIGHT(name, "name", TEXT, "Xgard Bright", "product name (register 1)") },
	{ BRIGHT(manufacturer, "manufacturer", TEXT, "Crowcon",
		 "name of the manufacturer (register 2)") },
	{ BRIGHT(firmware_version, "firmware_version", TEXT, "V1.2",
		 "firmware version (register 3)") },
	{ BRIGHT(serial_number, "serial_number", TEXT, "XB100234", "serial number (register 4)") },
	{ BRIGHT(manufactured, "manufactured", UINT, "1437696000",
		 "date of manufacture, in s since 1970 (register 5)") },
	{ BRIGHT(gas_name, "gas_name", TEXT, "CH4", "name of the gas (register 200)") },
	{ BRIGHT(unit, "unit", TEXT, "%LEL", "the detector's unit, as text (register 201)") },
	{ BRIGHT(range, "range", REAL, "100", "range, in the detector's unit (register 202)"),
	  .min = 0.001, .max = 1e6 },
	{ BRIGHT(alarm_level[0], "alarm1_level", REAL, "20",
		 "alarm level, in the detector's unit (registers 400 and 401)") },
	{ BRIGHT(alarm_level[1], "alarm2_level", REAL, "40",
		 "alarm level, in the detector's unit (registers 400 and 401)") },

	{ BRIGHT(cell.drift, "drift", REAL, "0",
		 "zero error, in % of the range; a zero corrects it"), .min = -100, .max = 100 },
	{ BRIGHT(cell.sensitivity, "sensitivity", REAL, "1",
		 "factor on the sensor's signal; a calibration corrects it"), .max = 10 },
	{ BRIGHT(calibration_level, "calibration_level", REAL, "50",
		 "gas that a calibration expects, in the detector's unit (register 206)"),
	  .min = 0.001, .max = 1e6 },
	{ BRIGHT(zero.duration, "zero_time", REAL, "5", "duration of a zero, in s"), .max = 3600 },
	{ BRIGHT(calibration.duration, "calibration_time", REAL, "10",
		 "duration of a calibration, in s"), .max = 3600 },
	{ BRIGHT(zero.fail, "fail_zero", FLAG, "0", "1: every zero fails with failure_code") },
	{ BRIGHT(calibration.fail, "fail_calibration", FLAG, "0",
		 "1: every calibration fails with failure_code") },
	{ BRIGHT(failure_code, "failure_code", UINT, "8",
		 "result in register 203 or 207 under fail_zero or fail_calibration"),
	  .min = 2, .max = 0xffff },
	{ BRIGHT(auto_gas, "auto_gas", FLAG, "0",
		 "1: a zero or calibration adjusts as if the correct gas were applied") },
	{ BRIGHT(zero.successes, "zeros", UINT, "0", "counts the zeros that succeeded") },
	{ BRIGHT(calibration.successes, "calibrations", UINT, "0",
		 "counts the calibrations that succeeded") },
	{ BRIGHT(zero.time, "last_zero", UINT, "0",
		 "time of the last zero, in s since 1970 (register 204)") },
	{ BRIGHT(zero.operator, "zero_operator", TEXT, NULL,
		 "operator of the last zero (register 205)") },
	{ BRIGHT(calibration.time, "last_calibration", UINT, "0",
		 "time of the last calibration, in s since 1970 (register 208)") },
	{ BRIGHT(calibration.operator, "calibration_operator", TEXT, NULL,
		 "operator of the last calibration (register 209)") },

	{ BRIGHT(initialising, "initialising", FLAG, "0",
		 "1: the detector stays in its initialisation") },
	{ BRIGHT(init_time, "init_time", REAL, "2",
		 "duration of the initialisation at the start of the warm-up, in s"), .max = 3600 },
	{ BRIGHT(low_base, "base", CHOICE, "1000",
		 "wire address of the gas register, which the other live values follow"),
	  .choices = "1000|998" },
	{ BRIGHT(init_in_100, "init_in_100", FLAG, "0",
		 "1: register 100 shows the initialisation, and 1002 reads 0 during it") },
	{ BRIGHT(init_all_zero, "init_all_zero", FLAG, "0",
		 "1: even the identity and register 1002 read 0 during the initialisation") },
	{ BRIGHT(supply_in_volts, "supply_in_volts", FLAG, "0",
		 "1: register 1003 is in V, not mV") },
	{ BRIGHT(gas_mirrors_output, "gas_mirrors_output", FLAG, "1",
		 "0: the gas register measures in an inhibit, and is 0 in warm-up or fault") },
	{ BRIGHT(multi_value, "multi_value", FLAG, "0",
		 "1: one request may cover several whole values") },
	{ BRIGHT(inhibit_writable, "inhibit_writable", FLAG, "0",
		 "1: writing 1 or 0 to register 1006 starts or ends an inhibit") },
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
