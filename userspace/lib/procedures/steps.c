// SPDX-License-Identifier: BSD-2-Clause
/* The steps that procedures are made of. */

#include "job.h"

#define DEFAULT_TIMEOUT_S	600
#define DEFAULT_CLEAR_S		300
#define DEFAULT_SETTLE_S	5
#define DEFAULT_TOLERANCE	20
/* Gas that was applied shows within this time. */
#define ARRIVAL_S		60
/* An adjustment shows within this time. */
#define LAG_S			10
/* And it takes no longer than this. */
#define ADJUSTMENT_S		30
#define SETTLE_TRIES		3

#define AWAITING_GAS		"Waiting for the gas to arrive."

/* Parts of the way from clean air to the test gas */
#define ARRIVED			0.2
#define CLEARED			0.1
/* Parts of the range */
#define STEADY			0.01
#define NEAR_ZERO		0.1

static double step_limit(const struct gaslink_job *job)
{
	return gl_job_number(job, "timeout", DEFAULT_TIMEOUT_S);
}

/* Nobody may be there, and an inhibit must not be renewed for ever. */
int gl_job_ask(struct gaslink_job *job, enum gaslink_step step, const char *text)
{
	u64 end = gl_after(step_limit(job));
	int ret;

	while ((ret = gl_job_tick(job, step, text, -1)) > 0)
		if (gl_now() > end)
			return gl_fail(ETIME, "no answer within %g s to: %s", step_limit(job),
				       text);

	return ret;
}

static bool is_as_expected(const struct gaslink_job *job, double expected)
{
	double gas = gl_job_gas(job), way = job->level - job->clean;
	double near = NEAR_ZERO * job->gas.range;

	if (!isnan(expected))
		return fabs(gas - expected) <= near;

	/* Oxygen may be calibrated in air. */
	return (job->kind == GASLINK_CALIBRATE && job->clean > 0 && fabs(way) <= near) ||
	       (gas - job->clean) / way >= ARRIVED;
}

/* The check of the newest reading. A zero made in gas would show that gas as clean air. */
int gl_job_confirm(struct gaslink_job *job, double expected)
{
	double gas = gl_job_gas(job);

	if (isnan(gas) && job->waived && gl_job_excused(job)) {
		job->unchecked = true;
		return 0;
	}
	if (isnan(gas))
		return gl_job_fail_state(job, "gives no measurement");
	if (is_as_expected(job, expected))
		return 0;
	if (!isnan(expected))
		return gl_fail(EIO,
			       "it reads %g %s, too much to be taken for zero; nothing was adjusted",
			       gas, job->gas.unit);

	job->before = gas;
	return gl_fail(EIO, "the sensor does not respond: it reads %g in %g %s of test gas", gas,
		       job->level, job->gas.unit);
}

/* Gives that check some time to pass. */
int gl_job_await(struct gaslink_job *job, double expected)
{
	const char *text = isnan(expected) ? AWAITING_GAS : "Waiting for the reading to fall.";
	u64 end = gl_after(min_t(double, step_limit(job), ARRIVAL_S));
	int ret = gl_job_refresh(job);

	while (!ret && (ret = gl_job_confirm(job, expected)) && gl_now() <= end)
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, text, -1);

	return ret;
}

static int await_steady(struct gaslink_job *job)
{
	double settle = gl_job_number(job, "settle", DEFAULT_SETTLE_S), anchor = gl_job_gas(job);
	u64 end = gl_after(step_limit(job) + settle), steady = gl_after(settle);

	while (gl_now() < steady) {
		double left = (double)(steady - gl_now()) / NSEC_PER_SEC;
		int ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Waiting for a steady reading.",
				      (int)(100 * (1 - min_t(double, left / settle, 1))));

		if (ret < 0)
			return ret;
		if (gl_now() > end)
			return gl_fail(EIO, "the reading did not settle within %g s",
				       step_limit(job));
		if (fabs(gl_job_gas(job) - anchor) > STEADY * job->gas.range ||
		    !isnan(anchor) != !isnan(gl_job_gas(job))) {
			anchor = gl_job_gas(job);
			steady = gl_after(settle);
		}
	}

	return 0;
}

/* The gas may come or go while the reading settles, so it is judged again afterwards. */
int gl_job_settle(struct gaslink_job *job, double expected)
{
	for (int tries = 0; tries < SETTLE_TRIES; tries++) {
		int ret = gl_job_await(job, expected) ?: await_steady(job);

		if (ret || !gl_job_confirm(job, expected))
			return ret;
	}

	return gl_fail(EIO, "the gas keeps coming and going; nothing was adjusted");
}

/* Asks for the test gas, and waits until the reading has settled in it. */
int gl_job_apply(struct gaslink_job *job)
{
	int ret;

	/* Nitrogen has to go again too, or the sensor stays blind. */
	job->gassed = job->level > 0 || job->clean > 0;
	ret = gl_job_ask(job, GASLINK_STEP_APPLY, job->apply) ?: gl_job_look(job);
	if (ret)
		return ret;

	ret = gl_job_settle(job, job->level > 0 ? GL_TEST_GAS : 0);
	job->before = gl_job_gas(job);

	return ret;
}

int gl_job_store_level(struct gaslink_job *job, double value)
{
	int ret = gl_set_number(job->dev, "calibration_level", value);

	job->new_level = ret > 0;
	return min_t(int, ret, 0);
}

/* Begins an adjustment, unless the job was cancelled first. */
int gl_job_start(struct gaslink_job *job, const char *action, const char *arg)
{
	int ret = job->cancelled ? gl_fail(ECANCELED, "cancelled") :
				   gl_act(job->dev, action, arg, NULL);

	job->working = !ret || ret == -ENOLINK;
	return ret;
}

/* The instrument has told how its adjustment ended. Passes that on. */
int gl_job_verdict(struct gaslink_job *job, int ret)
{
	if (job->working && !ret)
		job->applied = job->kind == GASLINK_ZERO ? "zero" : "calibration";
	job->working = false;

	return ret;
}

/* Taking the gas away would spoil an adjustment that is still running. */
int gl_job_sit_out(struct gaslink_job *job)
{
	u64 end = gl_after(min_t(double, step_limit(job), ADJUSTMENT_S));
	int ret = 0;

	while (!ret && gl_now() < end)
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS,
				  "Leave the gas on: the instrument may still be adjusting.", -1);

	return ret;
}

/* Polls an instrument that is at work until it is done, and passes on its call for gas. */
int gl_job_follow(struct gaslink_job *job, gl_poll_fn poll, const void *context)
{
	u64 end = gl_after(step_limit(job));
	struct gl_phase phase = { context };
	bool answered = false;

	for (;;) {
		struct gl_phase last = phase;
		bool asking;
		int ret;

		phase.percent = -1;
		ret = poll(job, &phase);
		phase.polls++;
		if (ret || phase.done)
			return ret ?: gl_job_verdict(job, 0) ?: gl_job_look(job);

		if (phase.step != last.step || phase.text != last.text)
			end = gl_after(step_limit(job));
		if (gl_now() > end) {
			job->working &= phase.step != GASLINK_STEP_APPLY;
			return gl_fail(EIO, "the instrument did not get past this step in %g s: %s",
				       step_limit(job), phase.text ?: job->apply);
		}

		job->gassed |= phase.step == GASLINK_STEP_APPLY;
		asking = phase.step == GASLINK_STEP_APPLY && !answered;
		ret = gl_job_tick(job, asking ? GASLINK_STEP_APPLY : GASLINK_STEP_PROGRESS,
				  asking ? job->apply : phase.text ?: AWAITING_GAS,
				  phase.percent);
		if (ret < 0)
			return ret;
		answered |= asking && !ret;
	}
}

static double tolerance(const struct gaslink_job *job)
{
	/* Else an oxygen sensor that is stuck at clean air would pass a bump. */
	double whole = job->kind == GASLINK_BUMP ? fabs(job->level - job->clean) : job->level;

	return whole * gl_job_number(job, "tolerance", DEFAULT_TOLERANCE) / 100;
}

static int compare(struct gaslink_job *job, double margin)
{
	const struct gaslink_field *field = gl_job_channel(job);

	if (isnan(gl_job_gas(job)))
		return gl_job_fail_state(job, "gives no measurement");
	if (fabs(gl_job_gas(job) - job->level) > margin)
		return gl_fail(EIO, "%s reads %g %s, not within %g of %g",
			       gaslink_field_name(field), gl_job_gas(job),
			       gaslink_field_unit(field), margin, job->level);

	return 0;
}

/* Holds the newest reading against the test gas of a bump test. */
int gl_job_compare(struct gaslink_job *job)
{
	job->before = gl_job_gas(job);
	job->after = job->before;

	return compare(job, tolerance(job));
}

/* An instrument's word that it has done something counts once its reading shows it. */
int gl_job_verify(struct gaslink_job *job, double margin)
{
	u64 end = gl_after(min_t(double, step_limit(job), LAG_S));
	int ret = gl_job_look(job);

	while (!ret) {
		job->after = gl_job_gas(job);
		if (isnan(job->after) && job->waived && gl_job_excused(job) &&
		    gaslink_reading_state(job->reading) != GASLINK_STATE_FAULT)
			return 0;

		ret = compare(job, margin);
		if (!ret || gl_now() > end)
			break;
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Checking the reading.", -1);
	}

	return ret;
}

int gl_job_verify_gas(struct gaslink_job *job)
{
	return gl_job_verify(job, job->level > 0 ? tolerance(job) : GL_NOISE * job->gas.range);
}

/* A bump test that the library judges. */
int gl_job_check_gas(struct gaslink_job *job)
{
	int ret = gl_job_apply(job);

	job->after = job->before;
	return ret ?: gl_job_compare(job);
}

/* Without a measurement, the instrument's return to its work has to do. */
static bool is_clear(const struct gaslink_job *job)
{
	double gas = gl_job_gas(job), way = fabs(job->level - job->clean);
	double margin = max_t(double, CLEARED * way, GL_NOISE * job->gas.range);

	if (isnan(gas))
		return gaslink_reading_state(job->reading) == GASLINK_STATE_FAULT &&
		       gl_job_excused(job);

	return job->level > job->clean ? gas < job->clean + margin : gas > job->clean - margin;
}

int gl_job_clear(struct gaslink_job *job)
{
	double limit = gl_job_number(job, "clear_timeout", DEFAULT_CLEAR_S);
	int ret = gl_job_ask(job, GASLINK_STEP_REMOVE, "Remove the gas.");
	u64 end = gl_after(limit);

	while (!ret && !(job->blind && job->waived)) {
		if (limit > 0)
			ret = gl_job_tick(job, GASLINK_STEP_CLEARING,
					  "Waiting for the gas to clear.", -1);
		if (ret || is_clear(job))
			break;
		if (gl_now() >= end) {
			gl_job_note(job, " The gas was not seen to clear within %g s.", limit);
			break;
		}
	}

	return ret;
}
