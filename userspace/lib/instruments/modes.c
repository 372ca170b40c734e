// SPDX-License-Identifier: BSD-2-Clause
/*
 * General Monitors' instruments run a procedure by themselves, and show its steps in a mode word.
 *
 * They choose the moment of their span, and give no measurement meanwhile. Their percent
 * of scale may follow the gas all the same; where it does, the usual limits apply to it.
 * Otherwise only a gas check shows the sensor's response to the test gas.
 */

#include "instruments.h"

#define CALL_FOR_GAS_MS	60000
/* The instrument times out if the gas stays on, so the check of its span has a time limit. */
#define WATCH_S		240
/* A sensor needs this many time constants to come within 4 % of the gas. */
#define RISE_TAUS	3.2
/* Gas that clears within this time does not indicate a slow sensor. */
#define QUICK_S		10
/* A percent that has moved by more than rounding and noise within this time was not steady. */
#define RECENT_S	5
#define MOVED		0.015

enum { PERCENT, MODE, ERRORS, STATUS_VALUES };

/* One adjustment, as far as it was seen. */
struct mode_run {
	const struct gl_modes *modes;
	bool working;
	bool was_ok;		/* a poll has shown no failure */
	bool abort_refused;
	bool suspect;		/* the percent of scale suggests a wrong span */
	u64 gas_came;		/* when it began to measure the test gas, or 0 */
	double in_gas;		/* for how many seconds it measured the gas */
	double shown;		/* its last percent of scale meanwhile, as gas; or NaN */
};

static int is_working(struct gaslink_dev *dev)
{
	u32 mode;

	return gl_get_bits(dev, "mode", &mode) ?: !!(mode & dev->instrument->working);
}

#define MODE_OVERRIDE(action, ...) \
	{ "procedure", "the instrument may still be in its procedure, and not signal gas", \
	  action, "abort", .needs_clean_air = true, .held = is_working, __VA_ARGS__ }

static const struct gl_override gas_check = MODE_OVERRIDE("start_gas_check");
static const struct gl_override zero = MODE_OVERRIDE("start_zero", .holds_calibration = true);
static const struct gl_override calibration = MODE_OVERRIDE("start_calibration",
							    .holds_calibration = true);

/* In a fault the state does not show a running procedure, whose end would be mistaken for ours. */
int gl_modes_plan(struct gaslink_job *job)
{
	int ret = is_working(job->dev);

	gl_job_plan_override(job, &gas_check);
	if (gl_job_number(job, "gas_check", false))
		gl_job_say(job,
			   " You also need the test gas for a gas check beforehand, and possibly for one afterwards.");
	else if (job->kind == GASLINK_CALIBRATE)
		gl_job_say(job,
			   " The test gas may not show in the reading, and then cannot be checked: follow with a bump test, or give gas_check=on.");

	return ret > 0 ? gl_job_fail_busy(job) : ret;
}

/* @percent of the range is the usual test gas. */
int gl_modes_plan_gas_check(struct gaslink_job *job, double percent)
{
	int ret = gl_modes_plan(job) ?: gl_job_plan_level(job, job->gas->range * percent / 100);

	gl_job_say(job,
		   "The instrument will be in its gas check mode, in which its outputs do not signal an alarm.");
	return ret;
}

int gl_modes_start(struct gaslink_job *job, const char *action)
{
	int ret = gl_job_override(job, strcmp(action, zero.begin) ? &calibration : &zero, NULL,
				  NULL);

	return gl_job_began(job, ret);
}

/* The percent is read first, so that it cannot be from a later step than the mode. */
static int read_status(struct gaslink_job *job, const struct gl_modes *modes,
		       struct gl_value values[STATUS_VALUES])
{
	static const char *const names[] = { "percent_of_scale", "mode", "errors" };
	size_t first = modes->reading ? PERCENT : MODE;

	return gl_get_values(job->dev, names + first, STATUS_VALUES - first, values + first);
}

/* NaN unless the percent of scale follows the gas. It then replaces a missing reading. */
static double take_percent(struct gaslink_job *job, const struct gl_value *percent)
{
	const struct gl_job_gas *gas = job->gas;
	double value = percent->field.number * gas->range / 100;
	double *last = job->trace[job->points - 1].value;

	if (!value || gl_job_is_air(gas, gas->level) || gl_job_arrival(gas, value) < GL_ARRIVED)
		return NAN;
	if (isnan(*last))
		*last = value;

	return value;
}

/* A percent is rounded, so it is taken to be as near to the test gas as it can be. */
static double nearest_to_level(const struct gl_job_gas *gas, double value)
{
	return value + fmax(fmin(gas->level - value, gas->range / 200), -gas->range / 200);
}

static bool has_moved(const struct gaslink_job *job, double shown)
{
	const struct gl_point *point = job->trace + job->points - 1;

	while (point > job->trace && gl_seconds(point->time, job->read_at) < RECENT_S)
		point--;

	return fabs(shown - *point->value) > MOVED * job->gas->range &&
	       point->stage == GL_STAGE_ADJUST;
}

/* Aborts a span in the wrong gas, unless the instrument refuses that. */
static int watch_gas(struct gaslink_job *job, struct mode_run *run)
{
	struct gl_job_gas *gas = job->gas;
	struct gl_trend trend = gl_job_trend(job, gas, gas->level, gl_job_settle_time(job));
	double value = nearest_to_level(gas, run->shown);
	bool steady = trend.uncertainty <= gl_job_stability(job, gas, gas->level);
	int ret;

	if (isnan(value) || run->abort_refused || gl_within(gas->accept, value, 0) ||
	    (!steady && gl_job_arrival(gas, value) < 1))
		return 0;

	ret = gl_act(job->dev, "abort", NULL, NULL);
	run->abort_refused = gl_refused(ret);
	if (ret)
		return run->abort_refused ? 0 : ret;

	gas->before = run->shown;
	return gl_job_ended(job, gl_fail(EIO,
			      "the instrument reads %g %s where the gas should give %g, outside the limits of %g to %g, so its calibration was aborted; if you are sure of the gas, raise max_correction",
			      gas->before, gas->unit, gas->level, gas->accept.low,
			      gas->accept.high));
}

static int poll_mode(struct gaslink_job *job, struct gl_phase *phase)
{
	struct mode_run *run = phase->context;
	const struct gl_modes *modes = run->modes;
	struct gl_value status[STATUS_VALUES];
	const char *errors = status[ERRORS].text;
	bool working, failed, ended;
	int ret = read_status(job, modes, status);
	u32 mode;

	if (ret)
		return ret;

	mode = (u32)status[MODE].field.number;
	working = mode & job->dev->instrument->working;
	failed = (u32)status[ERRORS].field.number & modes->failed;
	ended = !working && (run->working || phase->polls >= GL_GRACE_POLLS);
	phase->done = modes->done ? mode & modes->done : !working;
	run->working |= working;
	run->was_ok |= !failed;

	/* The failure bit of an earlier attempt may stay set until this attempt has ended. */
	if (failed && (run->was_ok || phase->done || ended))
		return gl_job_ended(job, gl_fail(EIO, "the instrument reports a failure: %s",
						   errors));
	/* With no error, its last step may have come and gone between two polls. */
	if (ended && !phase->done && !*errors)
		return gl_fail(ENOLINK, "the instrument left the procedure with no result");
	if (ended && !phase->done)
		return gl_fail(EIO, "the instrument left the procedure before its end: %s", errors);

	phase->step = mode & modes->apply ? GASLINK_STEP_APPLY : GASLINK_STEP_PROGRESS;
	phase->text = mode & modes->apply ? NULL :
		      mode & modes->reading ? "Calibrating." : modes->text;

	/* It asks for gas once it has taken its zero. */
	if (mode & (modes->apply | modes->reading))
		job->applied = "zero";
	if (phase->done || !(mode & modes->reading) || mode & modes->apply)
		return 0;

	job->stage = GL_STAGE_ADJUST;
	run->gas_came = run->gas_came ?: gl_now();
	run->in_gas = gl_seconds(run->gas_came, gl_now());
	run->shown = take_percent(job, &status[PERCENT]);
	run->suspect = has_moved(job, run->shown);

	return watch_gas(job, run);
}

int gl_modes_follow(struct gaslink_job *job, const struct gl_modes *modes)
{
	return gl_job_follow(job, poll_mode, &(struct mode_run) { modes });
}

/*
 * In the last step the instrument's display, or its valve, may cause the gas to be removed. So a
 * falling reading proves nothing, but a steady or rising reading must be within the limits.
 */
static int verify_span(struct gaslink_job *job, struct mode_run *run)
{
	const struct gl_modes *modes = run->modes;
	u64 start = gl_now();
	struct gl_job_gas *gas = job->gas;
	double limit = min_t(double, gl_job_step_limit(job), WATCH_S);
	int ret = 0;

	while (!ret && gl_seconds(start, gl_now()) < limit) {
		double waited = gl_seconds(start, gl_now());
		struct gl_value status[STATUS_VALUES];
		struct gl_trend trend;
		bool steady, wrong, beyond;

		ret = read_status(job, modes, status);
		if (ret || !((u32)status[MODE].field.number & modes->done) ||
		    isnan(take_percent(job, &status[PERCENT])))
			break;

		trend = gl_job_trend(job, gas, gas->level, gl_job_settle_time(job));
		steady = trend.uncertainty <= gl_job_stability(job, gas, gas->level);
		wrong = !gl_within(gas->pass, nearest_to_level(gas, trend.value), 0);
		beyond = wrong && gl_job_arrival(gas, trend.value) > 1;
		job->proved = gl_within(gas->pass, trend.value,
					trend.uncertainty + gas->range / 100) ||
			      (steady && fabs(trend.value - gas->level) <= gas->range / 200);
		/* A reading that was still moving at the span is observed for as long again. */
		job->proved &= !run->suspect || waited > run->in_gas;
		if (job->proved || (steady && (wrong || waited > GL_ARRIVAL_S)) ||
		    (beyond && waited > GL_LAG_S)) {
			gas->after = trend.value;
			run->suspect = !job->proved;
			return wrong ? gl_job_fail_reading(job, gas) : 0;
		}

		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Checking the reading.", -1);
	}

	return ret;
}

/* The last value before the result is what the instrument took for the test gas. */
static int check_correction(struct gaslink_job *job, double shown)
{
	struct gl_job_gas *gas = job->gas;

	if (isnan(shown))
		return 0;

	gas->before = shown;
	if (gl_within(gas->accept, nearest_to_level(gas, shown), 0))
		return 0;

	job->proved = false;
	job->miscalibrated = true;
	return gl_fail(EIO,
		       "the instrument took %g %s for the test gas of %g, outside the limits of %g to %g; if you are sure of the gas, raise max_correction",
		       shown, gas->unit, gas->level, gas->accept.low, gas->accept.high);
}

/*
 * No gas is asked for until the mode shows that the outputs are held. Where the
 * instrument may take a zero first, its request for gas is awaited too. No manual
 * guarantees that request, so the wait has a time limit.
 */
static int await_gas_check(struct gaslink_job *job, u32 call_for_gas)
{
	u32 working = job->dev->instrument->working;
	u64 end = gl_now() + GL_MS(CALL_FOR_GAS_MS);

	for (unsigned int polls = 0;; polls++) {
		u32 mode;
		int ret = gl_get_bits(job->dev, "mode", &mode);

		if (ret)
			return ret;
		if (mode & working && (!call_for_gas || mode & call_for_gas || gl_now() > end))
			return 0;
		if (!(mode & working) && polls >= GL_GRACE_POLLS)
			return gl_fail(EIO, "the instrument is not in its gas check mode");

		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS,
				  "Waiting for the instrument to be ready.", -1);
		if (ret)
			return ret;
	}
}

static int start_gas_check(struct gaslink_job *job, u32 call_for_gas)
{
	return gl_job_await_air(job) ?: gl_job_override(job, &gas_check, NULL, NULL) ?:
	       await_gas_check(job, call_for_gas);
}

int gl_modes_run_gas_check(struct gaslink_job *job, u32 call_for_gas)
{
	return start_gas_check(job, call_for_gas) ?: gl_job_bump(job);
}

/* The first measurement after the gas tells how slowly it fell, and so how slowly it rose. */
static bool was_early(const struct gaslink_job *job, const struct mode_run *run)
{
	const struct gl_point *point = job->trace, *end = point + job->points;
	const struct gl_job_gas *gas = job->gas;
	double fall, left;

	while (point < end && (point->time <= job->asked || isnan(*point->value)))
		point++;
	if (point == end || fabs(*point->value - gas->clean) < gas->range / 100)
		return false;

	fall = gl_seconds(job->asked, point->time);
	left = gl_job_arrival(gas, *point->value);

	return fall > QUICK_S && left > 0 && left < 1 &&
	       run->in_gas < RISE_TAUS * fall / -log(left);
}

/* @start takes the instrument to where it asks for the test gas. */
int gl_modes_calibrate(struct gaslink_job *job, int (*start)(struct gaslink_job *job),
		       const struct gl_modes *modes)
{
	struct mode_run run = { modes, .shown = NAN };
	bool check = gl_job_number(job, "gas_check", false);
	int ret = 0;

	if (check)
		ret = start_gas_check(job, modes->call_for_gas) ?: gl_job_apply(job, GL_TEST_GAS) ?:
		      gl_job_clear(job) ?: gl_job_end_overrides(job, 0);
	ret = ret ?: start(job) ?: gl_job_follow(job, poll_mode, &run) ?:
	      verify_span(job, &run) ?: check_correction(job, check ? NAN : run.shown);
	if (ret || job->proved)
		return ret;

	job->passed = true;
	ret = gl_job_clear(job);
	check |= !ret && (run.suspect || was_early(job, &run));
	ret = ret ?: gl_job_end_overrides(job, 0);

	/* An oxygen cell that reads wrongly in air never leaves the mode, so it needs an abort. */
	if (!ret && job->aborted && job->gas->oxygen) {
		ret = gl_job_verify_air(job);
		job->aborted = !job->miscalibrated;
	}
	if (!check || job->aborted)
		return ret;

	job->passed = false;
	job->proved = false;
	return ret ?: start_gas_check(job, modes->call_for_gas) ?: gl_job_apply(job, GL_SOME_GAS) ?:
	       gl_job_verify(job);
}
