// SPDX-License-Identifier: BSD-2-Clause
/* A gas sensor's response time, noise and drift, and what a zero and a span do to it. */

#include <math.h>

#include "sensor.h"

#define SECONDS_PER_HOUR	3600
/* Of the range: how near to its final value a signal counts as steady. */
#define STEADY_WITHIN		0.002

#define SENSING(member, ...)	KEY(struct instrument, sensing.member, #member, __VA_ARGS__)

const struct key sim_sensing_keys[] = {
	{ SENSING(response_time, REAL, NULL, "time to reach 90 % of a step in the gas (T90), in s"),
	  .max = 3600 },
	{ SENSING(noise, REAL, NULL,
		  "peak of uniform noise, renewed each second, in % of the range"), .max = 100 },
	{ SENSING(noise_seed, UINT, NULL,
		  "seed of the noise; a seed gives the same noise at any polling rate") },
	{ SENSING(resolution, REAL, NULL,
		  "step of the reading, in the unit of the gas; 0 for no rounding"), .max = 1e6 },
	{ SENSING(drift_rate, REAL, NULL, "drift of the zero, in % of the range per hour"),
	  .min = -1e6, .max = 1e6 },
	{ SENSING(span_drift_rate, REAL, NULL, "drift of the sensitivity, in % per hour"),
	  .min = -1e6, .max = 1e6 },
	{ SENSING(ignore_zero, FLAG, NULL, "1: a zero reports success and changes nothing") },
	{ SENSING(ignore_span, FLAG, NULL,
		  "1: a calibration reports success and changes nothing") },
	{ SENSING(span_error, REAL, "1",
		  "after a calibration, the reading is the gas times this factor"),
	  .min = 0.01, .max = 100 },
	{ SENSING(early_span, FLAG, NULL,
		  "1: a TS4000H or IR700 calibrates without waiting for a steady signal") },
	{}
};

#define SENSOR(member, ...)	KEY(struct sensor, member, #member, REAL, NULL, __VA_ARGS__)

const struct key sim_sensor_keys[] = {
	{ SENSOR(span, "factor that a calibration adjusts") },
	{ SENSOR(zero_drift, "offset that a zero adjusts, in the unit of the gas") },
	{ SENSOR(sensed, "gas that has reached the sensor, in the unit of the gas"),
	  .read_only = true },
	{ SENSOR(settled, "final reading in the gas that is now applied, in the unit of the gas"),
	  .read_only = true },
	{ SENSOR(true_gain, "gain error: the final reading is gas * true_gain + true_offset"),
	  .read_only = true },
	{ SENSOR(true_offset, "final reading with no gas, in the unit of the gas"),
	  .read_only = true },
	{}
};

static void find_true_error(struct sensor *sensor)
{
	sensor->settled = sim_sensor_mean(sensor, sensor->applied);
	sensor->true_offset = sim_sensor_mean(sensor, 0);
	sensor->true_gain = sim_sensor_mean(sensor, 1) - sensor->true_offset;
}

void sim_sensor_init(struct sensor *sensor, unsigned int number)
{
	sensor->number = number;
	sensor->response_time = NAN;
	sensor->sensitivity = 1;
	sensor->span = 1;
}

/*
 * From -1 to 1, and new each second. It is a hash of the time, not a sequence,
 * so that it does not depend on how often the host asks.
 */
static double noise_at(const struct instrument *inst, const struct sensor *sensor)
{
	const uint64_t odd = 0x9e3779b97f4a7c15;
	uint64_t bits = ((uint64_t)inst->sensing.noise_seed << 8 | sensor->number) * odd +
			(uint64_t)inst->clock + 1;

	for (int round = 0; round < 3; round++) {
		bits *= odd;
		bits ^= bits >> 32;
	}

	return (double)(uint32_t)bits / UINT32_MAX * 2 - 1;
}

void sim_sense(struct instrument *inst, struct sensor *sensor, double applied, double range)
{
	const struct sensing *sensing = &inst->sensing;
	double t90 = isnan(sensor->response_time) ? sensing->response_time : sensor->response_time;
	double elapsed = inst->clock - sensor->clock;

	/* A new sensor has settled in the gas that it is given. */
	if (t90 > 0 && sensor->started && isfinite(applied - sensor->sensed))
		sensor->sensed = applied + (sensor->sensed - applied) * pow(0.1, elapsed / t90);
	else
		sensor->sensed = applied;
	inst->lags |= t90 > 0;

	sensor->started = true;
	sensor->clock = inst->clock;
	sensor->applied = applied;
	sensor->range = range;
	sensor->resolution = sensing->resolution;
	sensor->aged_zero += sensing->drift_rate * elapsed / SECONDS_PER_HOUR;
	sensor->aged_span += sensing->span_drift_rate * elapsed / SECONDS_PER_HOUR;
	sensor->aged_span = fmax(sensor->aged_span, -100);
	sensor->noise = sensing->noise > 0 ? sensing->noise / 100 * range * noise_at(inst, sensor) :
					     0;
	find_true_error(sensor);
}

double sim_sensor_signal(const struct sensor *sensor, double sensed)
{
	double drift = sensor->drift + sensor->aged_zero;

	return sensed * sensor->sensitivity * (1 + sensor->aged_span / 100) +
	       (drift != 0 ? drift / 100 * sensor->range : 0);
}

double sim_sensor_mean(const struct sensor *sensor, double sensed)
{
	return sim_sensor_signal(sensor, sensed) * sensor->span + sensor->zero_drift;
}

double sim_sensor_reading(const struct sensor *sensor)
{
	double reading = sim_sensor_mean(sensor, sensor->sensed) + sensor->noise * sensor->span;

	return sensor->resolution > 0 ? reading - remainder(reading, sensor->resolution) : reading;
}

bool sim_sensor_steady(const struct instrument *inst, const struct sensor *sensor)
{
	return inst->sensing.early_span ||
	       !(fabs(sensor->applied - sensor->sensed) > STEADY_WITHIN * sensor->range);
}

void sim_sensor_zero(const struct instrument *inst, struct sensor *sensor, double sensed,
		     double target)
{
	if (inst->sensing.ignore_zero)
		return;

	sensor->zero_drift = target - sim_sensor_signal(sensor, sensed) * sensor->span;
	find_true_error(sensor);
}

void sim_sensor_span(const struct instrument *inst, struct sensor *sensor, double sensed,
		     double target, double pivot)
{
	double ratio = (sim_sensor_mean(sensor, sensed) - pivot) /
		       (target * inst->sensing.span_error - pivot);

	if (inst->sensing.ignore_span || !isnormal(ratio))
		return;

	sensor->span /= ratio;
	sensor->zero_drift = pivot + (sensor->zero_drift - pivot) / ratio;
	find_true_error(sensor);
}

void sim_sensor_reset_span(struct sensor *sensor)
{
	if (sensor->span != 0)
		sensor->zero_drift /= sensor->span;
	sensor->span = 1;
	find_true_error(sensor);
}
