// SPDX-License-Identifier: BSD-2-Clause
/* The steps after an adjustment: checking the reading, and waiting for the gas to clear. */

#include "job.h"

#define DEFAULT_CLEAR_S	300
/* The reading was steady before the adjustment, so a short window is enough afterwards. */
#define VERIFY_S	2
/* How long an alarm may outlast its gas before it is taken to be latched */
#define LATCHED_S	3
/* The number of readings that are averaged at the end of an adjustment */
#define LAST_POINTS	3

/* Fractions of the way from clean air to the test gas */
#define CLEARED		0.1
#define MOSTLY_GONE	0.5
/* A reading is clear of an alarm level below this fraction of the way from clean air to it. */
#define BELOW_ALARM	0.8

static double short_window(const struct gaslink_job *job)
{
	return min_t(double, gl_job_settle_time(job), VERIFY_S);
}

/* @gas->after is outside its limits. */
int gl_job_fail_reading(struct gaslink_job *job, const struct gl_job_gas *gas)
{
	bool gone = gas->level > 0 && !gl_job_is_air(gas, gas->level) &&
		    fabs(gl_job_arrival(gas, gas->after)) < GL_ARRIVED;

	job->miscalibrated = job->applied && !gone;
	return gl_fail(EIO, "%s reads %g %s, not within %g of %g", gas->channel, gas->after,
		       gas->unit, gas->pass.high - gas->level, gas->level);
}

/* Returns 1 while the reading neither confirms nor contradicts the adjustment. */
static int verify_gas(struct gaslink_job *job, struct gl_job_gas *gas, double waited)
{
	struct gl_trend trend = gl_job_trend(job, gas, gas->level, short_window(job));
	bool steady = trend.uncertainty <= gl_job_stability(job, gas, gas->level);
	double limit = gl_job_step_limit(job);
	bool lagging = waited <= min_t(double, limit, GL_LAG_S);
	bool late = waited > limit + short_window(job) && isfinite(trend.uncertainty);

	gas->after = trend.value;
	if (isnan(trend.value)) {
		if (job->waived && gl_job_number(job, "blind", false) && gl_job_knows_cause(job) &&
		    gaslink_reading_state(job->reading) != GASLINK_STATE_FAULT)
			return 0;
		return lagging ? 1 : gl_job_fail_state(job, "gives no measurement");
	}

	if (gl_within(gas->pass, trend.value, trend.uncertainty))
		return 0;
	if (!gl_within(gas->pass, trend.value, 0)) {
		bool give_up = steady ||
				!gl_within(gas->pass, trend.value, -GL_GIVE_UP * trend.uncertainty);

		return late || (give_up && !lagging) ? gl_job_fail_reading(job, gas) : 1;
	}

	/* A reading right at the limit would stay undecided however long it is observed. */
	if (!late && (waited <= GL_ARRIVAL_S ||
		      GL_GIVE_UP * trend.uncertainty > gas->pass.high - gas->level))
		return 1;

	return gl_fail(EIO,
		       "%s reads %g %s, which is too unsteady or too near the limits of %g to %g",
		       gas->channel, trend.value, gas->unit, gas->pass.low, gas->pass.high);
}

/*
 * If the gas changed during the adjustment, the sensor reads the level afterwards but is wrong.
 * So the readings during the adjustment must lie between the earlier reading and the level.
 * A 0 is ignored, since some instruments blank their reading.
 */
static int check_gas_stayed(struct gaslink_job *job, const struct gl_job_gas *gas)
{
	double margin = gas->pass.high - gas->level, sum = 0;
	struct gl_band band = { fmin(gas->before, gas->level), fmax(gas->before, gas->level) };
	int count = 0;

	for (size_t i = job->points; i-- && count < LAST_POINTS;) {
		double value = job->trace[i].value[gas - job->gas];

		if (job->trace[i].stage == GL_STAGE_ADJUST && !isnan(value) && value) {
			sum += value;
			count++;
		}
	}
	if (count < LAST_POINTS || isnan(gas->before) || gl_within(band, sum / count, -margin))
		return 0;

	job->miscalibrated = true;
	return gl_fail(EIO, "the gas changed during the adjustment: %s went from %g to %.4g %s",
		       gas->channel, gas->before, sum / count, gas->unit);
}

/* An adjustment that the instrument reports as done must also show in its reading. */
int gl_job_verify(struct gaslink_job *job)
{
	u64 start = gl_now();
	int ret = gl_job_read(job);

	while (!ret) {
		bool open = false;

		for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
			struct gl_error first = gl_last_error;
			int result = verify_gas(job, gas, gl_seconds(start, gl_now()));

			open |= result > 0;
			if (ret)
				gl_last_error = first;
			ret = ret ?: min_t(int, result, 0);
		}
		if (ret || !open)
			break;
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Checking the reading.", -1);
	}
	for (size_t i = 0; i < job->gases && !ret; i++)
		ret = check_gas_stayed(job, &job->gas[i]);
	job->proved = !ret && gl_job_has_values(job);

	return ret;
}

/* A bump test whose result the library decides. */
int gl_job_bump(struct gaslink_job *job)
{
	int ret = gl_job_apply(job, GL_SOME_GAS);

	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
		gas->after = gas->before;
		if (!ret && isnan(gas->after))
			ret = gl_job_fail_state(job, "gives no measurement");
		if (!ret && !gl_within(gas->pass, gas->after, 0))
			ret = gl_job_fail_reading(job, gas);
	}

	return ret;
}

static bool is_near_clean(const struct gl_job_gas *gas, double value)
{
	double way = fabs(gas->level - gas->clean);
	double margin = max_t(double, CLEARED * way, GL_NOISE * gas->range);

	return gas->level > gas->clean ? value < gas->clean + margin : value > gas->clean - margin;
}

/* An inhibit may hide the alarms' bits, so the main channel is compared with the levels too. */
static bool is_below_alarms(const struct gaslink_job *job)
{
	const struct gaslink_field *main = gaslink_record_at(gaslink_reading_channels(job->reading),
							     0);
	const struct gl_job_gas *gas = job->gas;
	double factor = gl_unit_factor(gaslink_field_unit(main), gas->unit);
	double at = gl_job_arrival(gas, gaslink_field_number(main) * factor);

	for (size_t i = 0; i < GL_ALARMS; i++) {
		double on = gl_job_arrival(gas, job->alarm_on[i]);
		double off = gl_job_arrival(gas, job->alarm_off[i]);

		if (isfinite(on) && on > 0 && (at > BELOW_ALARM * on || (off > 0 && at >= off)))
			return false;
	}

	return true;
}

/* A gas with no value counts as gone if the cause is known, and is not a warm-up. */
static bool has_gas_gone(struct gaslink_job *job)
{
	bool warming = gaslink_reading_state(job->reading) == GASLINK_STATE_WARMING_UP;

	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
		double value = gl_job_value(job, gas);

		if (isnan(value) ? warming || !gl_job_knows_cause(job) : !is_near_clean(gas, value))
			return false;
	}

	return is_below_alarms(job);
}

static unsigned int new_alarms(const struct gaslink_job *job)
{
	return gl_job_has_values(job) ? gaslink_reading_alarms(job->reading) & ~job->old_alarms : 0;
}

/*
 * An alarm that the test gas latched behind an inhibit would reach the panel when that
 * ends. An alarm that was set before the job is left for the user to acknowledge.
 */
static int release_latches(struct gaslink_job *job)
{
	int ret;

	if (job->old_alarms || !job->overrides || !gl_param(job->dev, "acknowledge") ||
	    gaslink_reading_state(job->reading) != GASLINK_STATE_MAINTENANCE)
		return 0;

	ret = gaslink_acknowledge(job->dev);
	return gl_refused(ret) || ret == -ENOLINK ? 0 : ret;
}

/*
 * Clean air is the second point of a calibration, and for oxygen the one that counts.
 * Returns 1 while oxygen has still to settle in it. Room air has no known level of
 * carbon dioxide, and a reading is not checked while the test gas is still on.
 */
static int verify_air(struct gaslink_job *job, bool last)
{
	const struct gl_job_gas *gas = job->gas;
	struct gl_band band = gl_job_passes(job, gas, gas->clean);
	struct gl_trend trend = gl_job_trend(job, gas, gas->clean, short_window(job));
	double waited = gl_seconds(job->asked, gl_now());
	bool steady = trend.uncertainty <= gl_job_stability(job, gas, gas->clean ?: gas->level);
	bool beyond = gas->level > gas->clean ? trend.value < gas->clean : trend.value > gas->clean;

	if (!job->passed || job->kind != GASLINK_CALIBRATE || job->gases > 1 ||
	    isnan(trend.value) || (gas->clean > 0 && !gas->oxygen))
		return 0;

	if (!gas->oxygen) {
		band.high = max_t(double, CLEARED * gas->level, gas->zero_limit * gas->range);
		band.low = -band.high;
	} else if (gl_within(band, trend.value, steady ? 0 : trend.uncertainty)) {
		job->proved = true;
		return 0;
	}

	if (gl_within(band, trend.value, 0))
		return gas->oxygen && !last;
	if (!gl_job_is_air(gas, gas->level) && gl_job_arrival(gas, trend.value) > MOSTLY_GONE)
		return 1;
	if (last ? !steady && !beyond : !steady || waited < (beyond ? GL_LAG_S : GL_ARRIVAL_S))
		return 1;

	job->passed = false;
	job->miscalibrated = true;
	return gl_fail(EIO, "in clean air the instrument reads %g %s, not within %g of %g",
		       trend.value,
		       gas->unit, band.high - gas->clean, gas->clean);
}

/* For an oxygen sensor that gave no reading while its gas cleared. */
int gl_job_verify_air(struct gaslink_job *job)
{
	u64 end = gl_after(min_t(double, gl_job_step_limit(job), GL_ARRIVAL_S));
	int ret;

	do
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Checking the reading.", -1) ?:
		      verify_air(job, gl_now() > end);
	while (ret > 0 && gl_now() <= end);

	return min_t(int, ret, 0);
}

/* After clear_timeout the outputs are released regardless, so that remaining gas is signalled. */
int gl_job_clear(struct gaslink_job *job)
{
	double limit = gl_job_number(job, "clear_timeout", DEFAULT_CLEAR_S);
	int ret = gl_job_ask(job, GASLINK_STEP_REMOVE, "Remove the gas.");
	u64 end = gl_after(limit), latched = gl_after(LATCHED_S);

	job->gassed = false;
	while (!ret && !(job->blind && job->waived)) {
		bool last, gone;

		if (limit > 0)
			ret = gl_job_tick(job, GASLINK_STEP_CLEARING,
					  "Waiting for the gas to clear.", -1);
		last = gl_now() >= end;
		ret = ret ?: verify_air(job, last);
		if (ret < 0)
			break;

		gone = has_gas_gone(job);
		if (gone && !ret && !new_alarms(job))
			break;
		if (last) {
			gl_job_note(job, " The %s was not seen to clear within %g s.",
				    gone && !ret ? "alarm" : "gas", limit);
			return 0;
		}

		ret = gone && new_alarms(job) && gl_now() > latched ? release_latches(job) : 0;
		if (!gone || gl_now() > latched)
			latched = gl_after(LATCHED_S);
	}

	return ret;
}
