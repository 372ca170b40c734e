/* SPDX-License-Identifier: BSD-2-Clause */
/* A gas sensor, as every model has it: slow, noisy, drifting, and corrected by zero and span. */
#ifndef GASSIM_SENSOR_H
#define GASSIM_SENSOR_H

#include "../protocols/instrument.h"

/*
 *	signal  = sensed * sensitivity + drift
 *	reading = signal * span + zero_drift
 *
 * Values are in the unit of the gas. The keys are explained in their table.
 * @gas:		what is applied
 * @response_time:	T90 in seconds, or NaN for the instrument's
 * @drift:		in percent of the range
 * @aged_zero, @aged_span: what drift_rate and span_drift_rate have added up to, in percent
 * @noise:		what is added to the signal just now
 * @clock:		the instrument's, when the sensor was last brought up to date
 */
struct sensor {
	double gas;
	double response_time;
	double sensitivity;
	double drift;
	double span;
	double zero_drift;

	double sensed;
	double settled;
	double true_gain;
	double true_offset;

	unsigned int number;
	bool started;
	double applied;
	double range;
	double aged_zero;
	double aged_span;
	double noise;
	double resolution;
	double clock;
};

extern const struct key sim_sensor_keys[];

/* A row for one sensor, for use as { SENSOR_KEYS("co_", struct bench, gas[CO]) } */
#define SENSOR_KEYS(prefix, ...)	\
	.name = (prefix), MEMBER_PLACE(__VA_ARGS__), .group = sim_sensor_keys

/* The keys of struct sensing, for every model that has a sensor. */
extern const struct key sim_sensing_keys[];

/* @number tells an instrument's sensors apart, so that each has its own noise. */
void sim_sensor_init(struct sensor *sensor, unsigned int number);

/* For a model's tick. @applied has been at the sensor since the last call. */
void sim_sense(struct instrument *inst, struct sensor *sensor, double applied, double range);

/* Without noise, as a zero or a calibration finds them by averaging. */
double sim_sensor_signal(const struct sensor *sensor, double sensed);
double sim_sensor_mean(const struct sensor *sensor, double sensed);

double sim_sensor_reading(const struct sensor *sensor);

/* Whether an instrument that times its own calibration would take the span now. */
bool sim_sensor_steady(const struct instrument *inst, const struct sensor *sensor);

/* Moves the offset so that @sensed reads @target. */
void sim_sensor_zero(const struct instrument *inst, struct sensor *sensor, double sensed,
		     double target);

/* Scales the reading so that @sensed reads @target, and a reading of @pivot is unchanged. */
void sim_sensor_span(const struct instrument *inst, struct sensor *sensor, double sensed,
		     double target, double pivot);

/* Back to the factory's span; the zero stays. */
void sim_sensor_reset_span(struct sensor *sensor);

#endif
