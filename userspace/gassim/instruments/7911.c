// SPDX-License-Identifier: BSD-2-Clause
/* How the Crestline 7911 bench measures, zeroes, spans and sets its status. */
#include <math.h>

#include "../protocols/crestline.h"
#include "7911.h"
#include "models.h"

#define MINUTE			60.0

#define O2_RANGE		25.0
#define O2_NEW_MV		10.0
#define O2_WEAK_MV		7.0
#define O2_DEAD_MV		3.0
#define O2_MAX_MV		12.0
#define O2_LIMIT_STEP_MV	0.1
#define TEMP_MIN		0.0
#define TEMP_MAX		50.0
#define ZERO_TEMP_CHANGE	3.0

/* The air's pressure at the ends of the rated altitude, 3000 m and -300 m. */
#define PRESSURE_MIN		70.0
#define PRESSURE_MAX		105.0

/* The manual gives no figures for these. */
#define LIGHT_MIN		50.0
#define SPAN_TOLERANCE		0.3
#define VACUUM_RANGE		100.0

const double sim_7911_counts[BENCH_GASES] = {
	[HEXANE] = 1, [PROPANE] = 1, [CO2] = 100, [CO] = 1000, [NO] = 1,
};

static const struct {
	double range;
	unsigned int span_failed;
} gases[BENCH_GASES] = {
	[HEXANE] = { 2000, OP_HEXANE_SPAN },
	[PROPANE] = { 30000, OP_PROPANE_SPAN },
	[CO2] = { 20, OP_CO2_SPAN },
	[CO] = { 15, OP_CO_SPAN },
	[NO] = { 5000, OP_NO_SPAN },
};

static bool light_low(const struct bench *bench)
{
	return bench->inst.state == SIM_FAULT || bench->light < LIGHT_MIN;
}

/* A bench that cannot measure sends zeros, the most dangerous case for a host. */
static bool measuring(const struct bench *bench)
{
	return !light_low(bench) && !sim_warming_up(&bench->inst);
}

double sim_7911_absorption(const struct bench *bench, enum bench_gas gas)
{
	return sim_sensor_signal(&bench->gas[gas], bench->gas[gas].sensed) / gases[gas].range;
}

double sim_7911_gas(const struct bench *bench, enum bench_gas gas)
{
	if (!measuring(bench))
		return 0;
	return sim_sensor_reading(&bench->gas[gas]);
}

static double o2_response(const struct bench *bench, double sensed)
{
	return sim_sensor_signal(&bench->o2, sensed) / AIR_O2 * O2_NEW_MV;
}

double sim_7911_o2_millivolts(const struct bench *bench)
{
	return o2_response(bench, bench->o2.sensed);
}

double sim_7911_o2(const struct bench *bench)
{
	if (!measuring(bench))
		return 0;
	return sim_sensor_reading(&bench->o2);
}

double sim_7911_vacuum(const struct bench *bench)
{
	return bench->vacuum + bench->vacuum_drift - bench->vacuum_offset;
}

unsigned int sim_7911_flow_counts(const struct bench *bench)
{
	return sim_round(sim_7911_vacuum(bench) / VACUUM_RANGE * UINT8_MAX, 0, UINT8_MAX);
}

/* What the bench has found by itself, without the bits that keys force. */
static unsigned int conditions(const struct bench *bench)
{
	unsigned int bits = bench->latched;

	if (bench->cell_temp < TEMP_MIN || bench->cell_temp > TEMP_MAX)
		bits |= OP_TEMPERATURE;
	if (bench->cell_pressure < PRESSURE_MIN || bench->cell_pressure > PRESSURE_MAX)
		bits |= OP_PRESSURE;
	if (light_low(bench))
		bits |= OP_REFERENCE_LOW;
	if (bench->job != JOB_NONE || bench->inst.state == SIM_MAINTENANCE)
		bits |= OP_IN_PROGRESS;
	if (sim_warming_up(&bench->inst))
		bits |= OP_WARMING_UP;
	return bits;
}

unsigned int sim_7911_operating(const struct bench *bench)
{
	return conditions(bench) | bench->operating[0] | bench->operating[1] << 8;
}

/* Compared in counts, so that what is sent as 0 or as the range is within it. */
static bool outside(double value, double range, double counts)
{
	return round(value * counts) < 0 || round(value * counts) > range * counts;
}

unsigned int sim_7911_status(const struct bench *bench)
{
	unsigned int found = conditions(bench);
	unsigned int status = bench->status;

	for (enum bench_gas gas = 0; gas < BENCH_GASES; gas++)
		if (outside(sim_7911_gas(bench, gas), gases[gas].range, sim_7911_counts[gas]))
			status |= STATUS_OUT_OF_RANGE;
	if (outside(sim_7911_o2(bench), O2_RANGE, 100))
		status |= STATUS_OUT_OF_RANGE;
	if (bench->zero_request)
		status |= STATUS_ZERO_REQUEST;
	if (found & (OP_TEMPERATURE | OP_PRESSURE) || bench->occluded)
		status |= STATUS_OUT_OF_SPEC;
	if (found & (OP_REFERENCE_LOW | OP_ZERO_LIGHT_LOW))
		status |= STATUS_LOW_INFRARED | STATUS_HARDWARE_FAULT;
	if (bench->write_failed)
		status |= STATUS_HARDWARE_FAULT;
	return status;
}

/* A bench that is still settling asks for its next zero sooner. */
static double zero_lifetime(const struct bench *bench)
{
	double uptime = bench->inst.uptime;

	if (uptime > 15 * MINUTE)
		return fmax(bench->zero_interval, 1) / 2;
	if (uptime > 8 * MINUTE)
		return 7 * MINUTE;
	return uptime > 3 * MINUTE ? 5 * MINUTE : 3 * MINUTE;
}

/* Returns whether the signals allow a zero, and records what is wrong with them. */
static bool check_zero(struct bench *bench, double o2)
{
	double millivolts = bench->fail_zero ? 0 : o2_response(bench, o2);

	bench->latched &= ~(OP_ZERO_LIGHT_LOW | OP_ZERO_O2_LOW | OP_O2_SPAN);
	if (light_low(bench)) {
		bench->latched |= OP_ZERO_LIGHT_LOW;
		bench->service[0] |= SERVICE0_ZERO_LIGHT_LOW;
	}
	if (millivolts < O2_WEAK_MV)
		bench->service[3] |= SERVICE3_O2_WEAK;
	if (millivolts < O2_DEAD_MV)
		bench->service[3] |= SERVICE3_O2_DEAD;
	if (millivolts < bench->o2_limit * O2_LIMIT_STEP_MV)
		bench->latched |= OP_ZERO_O2_LOW | OP_O2_SPAN;
	if (millivolts > O2_MAX_MV || bench->fail_zero || sim_sensor_mean(&bench->o2, o2) <= 0)
		bench->latched |= OP_O2_SPAN;
	return !(bench->latched & (OP_ZERO_LIGHT_LOW | OP_O2_SPAN));
}

/* The bench assumes that the gas in the cell is room air. */
static void zero(struct bench *bench)
{
	double o2 = bench->auto_gas ? AIR_O2 : bench->o2.sensed;

	if (!check_zero(bench, o2)) {
		bench->zero_request = true;
		return;
	}
	for (struct sensor *cell = bench->gas; cell < bench->gas + BENCH_GASES; cell++)
		sim_sensor_zero(&bench->inst, cell, bench->auto_gas ? 0 : cell->sensed, 0);
	if (!bench->inst.sensing.ignore_zero)
		sim_sensor_span(&bench->inst, &bench->o2, o2, AIR_O2, 0);
	bench->zero_temp = bench->cell_temp;
	bench->zero_request = false;
	bench->zero_due = zero_lifetime(bench);
	bench->zeros++;
}

static bool span_gas(struct bench *bench, enum bench_gas gas)
{
	double tag = bench->span_tag[gas];
	struct sensor *cell = &bench->gas[gas];
	double sensed = bench->auto_gas ? tag : cell->sensed;
	double signal = sim_sensor_mean(cell, sensed) / cell->span;

	if (bench->fail_calibration || !measuring(bench) ||
	    !(fabs(signal - tag) < tag * SPAN_TOLERANCE)) {
		bench->latched |= gases[gas].span_failed;
		bench->service[3] |= SERVICE3_SPAN(gas);
		return false;
	}
	sim_sensor_span(&bench->inst, cell, sensed, tag, 0);
	bench->latched &= ~gases[gas].span_failed;
	return true;
}

static void span(struct bench *bench)
{
	bool passed = true;

	for (enum bench_gas gas = 0; gas < BENCH_GASES; gas++)
		if (bench->span_gases & BIT(gas) && !span_gas(bench, gas))
			passed = false;
	if (passed)
		bench->calibrations++;
}

void sim_7911_finish_job(struct bench *bench)
{
	if (bench->job == JOB_ZERO)
		zero(bench);
	else
		span(bench);
	bench->job = JOB_NONE;
}

void sim_7911_reset_span(struct bench *bench, enum bench_gas gas)
{
	sim_sensor_reset_span(&bench->gas[gas]);
	bench->latched &= ~gases[gas].span_failed;
	bench->service[3] &= ~SERVICE3_SPAN(gas);
}

static void sense(struct bench *bench)
{
	for (enum bench_gas gas = 0; gas < BENCH_GASES; gas++) {
		struct sensor *cell = &bench->gas[gas];

		cell->sensitivity = bench->sensitivity;
		cell->drift = bench->drift;
		sim_sense(&bench->inst, cell, cell->gas, gases[gas].range);
	}
	bench->o2.sensitivity = bench->o2_cell / O2_NEW_MV;
	bench->o2.drift = bench->o2_drift / O2_NEW_MV * AIR_O2 / O2_RANGE * 100;
	sim_sense(&bench->inst, &bench->o2, bench->o2.gas, O2_RANGE);
}

static void tick(struct instrument *inst, double elapsed)
{
	struct bench *bench = (struct bench *)inst;

	sense(bench);
	/* The temperature that a new bench is given is the one it was zeroed at. */
	if (inst->clock == 0)
		bench->zero_temp = bench->cell_temp;
	if (bench->zero_due > 0 && bench->zero_due <= elapsed)
		bench->zero_request = true;
	bench->zero_due = fmax(bench->zero_due - elapsed, 0);
	if (fabs(bench->cell_temp - bench->zero_temp) > ZERO_TEMP_CHANGE)
		bench->zero_request = true;

	bench->job_left -= elapsed;
	if (bench->job != JOB_NONE && bench->job_left <= 0)
		sim_7911_finish_job(bench);

	bench->occluded = sim_7911_flow_counts(bench) > bench->vacuum_threshold;
	if (bench->occluded)
		bench->lines |= bench->interlock_mask;
	if (light_low(bench))
		bench->service[0] |= SERVICE0_REFERENCE_LOW;
	if (bench->gas[NO].sensed > gases[NO].range)
		bench->service[1] |= SERVICE1_NO_RANGE;
}

static void restart(struct instrument *inst)
{
	struct bench *bench = (struct bench *)inst;

	/* Only the results of the last spans are kept over a reset. */
	bench->latched &= ~(OP_ZERO_LIGHT_LOW | OP_ZERO_O2_LOW);
	bench->write_failed = false;
	bench->job = JOB_NONE;
	bench->busy_until = 0;
	bench->zero_request = true;
	bench->lines = 0;
	bench->interlock_mask = 0;
}

static void init(struct instrument *inst)
{
	struct bench *bench = (struct bench *)inst;

	for (enum bench_gas gas = 0; gas < BENCH_GASES; gas++)
		sim_sensor_init(&bench->gas[gas], gas);
	sim_sensor_init(&bench->o2, BENCH_GASES);
	bench->zero_temp = bench->cell_temp;
	/* A pattern in the system's part lets a host notice a block read at the wrong place. */
	for (unsigned int i = EEPROM_USER_SIZE; i < EEPROM_SIZE; i++)
		bench->eeprom[i] = i;
}

const struct model sim_7911 = {
	.name = "7911",
	.title = "Crestline 7911 automotive gas bench",
	.protocol = &sim_crestline,
	.size = sizeof(struct bench),
	.keys = { sim_7911_keys, sim_sensing_keys },
	.defaults = "baud=9600 format=8N1 turnaround=10 warmup_time=120",
	.init = init,
	.restart = restart,
	.tick = tick,
	.request = sim_7911_request,
};
