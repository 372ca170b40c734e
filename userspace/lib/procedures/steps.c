// SPDX-License-Identifier: BSD-2-Clause
/* The steps that procedures are made of. */

#include "job.h"

#define TICK_MS			500
#define MAX_OFFLINE		3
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

static u64 arrival_end(const struct gaslink_job *job)
{
	return gl_after(min_t(double, step_limit(job), ARRIVAL_S));
}

static const struct gaslink_field *channel(const struct gaslink_job *job)
{
	const struct gaslink_record *channels = job->reading ?
						gaslink_reading_channels(job->reading) : NULL;
	const char *label = job->channel;

	return label ? gaslink_record_find(channels, label) : gaslink_record_at(channels, 0);
}

/* NaN while the instrument gives no measurement. */
double gl_job_gas(const struct gaslink_job *job)
{
	return gaslink_field_number(channel(job));
}

static int check_measuring(const struct gaslink_job *job)
{
	if (isnan(gl_job_gas(job)))
		return gl_fail(EIO, "the instrument gives no measurement; its state is %s",
			       gaslink_state_name(gaslink_reading_state(job->reading)));

	return 0;
}

int gl_job_look(struct gaslink_job *job)
{
	enum gaslink_state state;
	int ret;

	gaslink_reading_free(job->reading);
	ret = gaslink_read(job->dev, &job->reading);
	if (ret)
		return ret;

	/* It has forgotten the procedure, and what it then reports looks like a success. */
	state = gaslink_reading_state(job->reading);
	if (state == GASLINK_STATE_WARMING_UP && job->warm)
		return gl_fail(EIO, "the instrument has restarted");

	job->warm |= state == GASLINK_STATE_OK || state == GASLINK_STATE_MAINTENANCE;
	job->offline = state == GASLINK_STATE_OFFLINE ? job->offline + 1 : 0;

	return job->offline >= MAX_OFFLINE ? -ETIMEDOUT : 0;
}

/* Takes a reading and tells the caller. Returns 1 if a question is still open. */
int gl_job_tick(struct gaslink_job *job, enum gaslink_step step, const char *text, int percent)
{
	enum gaslink_answer answer = GASLINK_GO;

	if (!job->cancelled)
		gl_sleep_until(job->next_tick);
	job->next_tick = gl_now() + GL_MS(TICK_MS);

	if (!job->cancelled) {
		int ret = gl_job_renew(job, gl_now()) ?: gl_job_look(job);

		if (ret)
			return ret;
		if (job->progress)
			answer = job->progress(job->context, step, text, percent,
					       channel(job));
	}

	if (answer == GASLINK_STOP)
		job->cancelled = true;
	if (job->cancelled)
		return gl_fail(ECANCELED, "cancelled%s",
			       job->passed ? ", after it had passed" : "");

	return answer == GASLINK_WAIT &&
	       (step == GASLINK_STEP_APPLY || step == GASLINK_STEP_REMOVE);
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

/* Begins an adjustment, unless the job was cancelled first. */
int gl_job_start(struct gaslink_job *job, const char *action, const char *arg)
{
	int ret = job->cancelled ? gl_fail(ECANCELED, "cancelled") :
				   gl_act(job->dev, action, arg, NULL);

	job->working = ret == -ENOLINK;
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

/* No reading is not a reading of zero. */
static bool is_near(const struct gaslink_job *job, double expected)
{
	if (isnan(gl_job_gas(job)))
		return job->unchecked;

	return fabs(gl_job_gas(job) - expected) <= NEAR_ZERO * job->gas.range;
}

static bool has_arrived(const struct gaslink_job *job)
{
	double way = job->level - job->clean;

	if (isnan(gl_job_gas(job)))
		return job->unchecked;
	/* Oxygen may be calibrated in air. */
	if (job->kind == GASLINK_CALIBRATE && job->clean > 0 &&
	    fabs(way) <= NEAR_ZERO * job->gas.range)
		return true;

	return (gl_job_gas(job) - job->clean) / way >= ARRIVED;
}

/* A zero made in gas would show that much gas as clean air from then on. */
int gl_job_await_zero(struct gaslink_job *job, double expected)
{
	u64 end = arrival_end(job);

	while (!is_near(job, expected)) {
		int ret = gl_job_tick(job, GASLINK_STEP_PROGRESS,
				      "Waiting for the reading to fall.", -1);

		if (ret < 0)
			return ret;
		if (gl_now() > end)
			return check_measuring(job) ?:
			       gl_fail(EIO,
				       "it reads %g %s, too much to be taken for zero; nothing was adjusted",
				       gl_job_gas(job), job->gas.unit);
	}

	return 0;
}

static int await_test_gas(struct gaslink_job *job)
{
	u64 end = arrival_end(job);

	while (!has_arrived(job)) {
		int ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, AWAITING_GAS, -1);

		if (ret < 0)
			return ret;
		if (gl_now() > end) {
			job->before = gl_job_gas(job);
			return check_measuring(job) ?:
			       gl_fail(EIO,
				       "the sensor does not respond: it reads %g in %g %s of test gas",
				       job->before, job->level, job->gas.unit);
		}
	}

	return 0;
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
int gl_job_settle(struct gaslink_job *job, bool zero)
{
	for (int tries = 0; tries < SETTLE_TRIES; tries++) {
		int ret = (zero ? gl_job_await_zero(job, 0) : await_test_gas(job)) ?:
			  await_steady(job);

		if (ret || (zero ? is_near(job, 0) : has_arrived(job)))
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

	ret = gl_job_settle(job, !(job->level > 0));
	job->before = gl_job_gas(job);

	return ret;
}

/* Polls an instrument that is at work until it is done, and passes on its call for gas. */
int gl_job_follow(struct gaslink_job *job, gl_poll_fn poll)
{
	u64 end = gl_after(step_limit(job));
	struct gl_phase phase = {};
	bool answered = false;

	for (;;) {
		struct gl_phase last = phase;
		bool asking;
		int ret;

		phase.percent = -1;
		ret = poll(job, &phase);
		phase.polls++;
		if (ret || phase.done) {
			/* Any verdict of the instrument's ends the doubt. */
			job->working &= ret && ret != -EREMOTEIO && ret != -EIO;
			return ret ?: gl_job_look(job);
		}

		if (phase.step != last.step || phase.text != last.text)
			end = gl_after(step_limit(job));
		if (gl_now() > end)
			return gl_fail(EIO, "the instrument did not get past this step in %g s: %s",
				       step_limit(job), phase.text ?: job->apply);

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
	const struct gaslink_field *field = channel(job);

	if (check_measuring(job))
		return -EIO;
	if (fabs(gl_job_gas(job) - job->level) > margin)
		return gl_fail(EIO, "%s reads %g %s, not within %g of %g",
			       gaslink_field_name(field), gl_job_gas(job),
			       gaslink_field_unit(field), margin, job->level);

	return 0;
}

/* Holds the newest reading against the test gas. */
int gl_job_compare(struct gaslink_job *job)
{
	return compare(job, tolerance(job));
}

/* An instrument's word that it has done something counts once its reading shows it. */
int gl_job_verify(struct gaslink_job *job, double margin)
{
	u64 end = gl_after(min_t(double, step_limit(job), LAG_S));
	int ret = gl_job_look(job);

	while (!ret) {
		job->after = gl_job_gas(job);
		if (job->blind || (isnan(job->after) && job->procedure->when_warming &&
				   gaslink_reading_state(job->reading) == GASLINK_STATE_WARMING_UP))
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
		return gaslink_reading_state(job->reading) == GASLINK_STATE_FAULT;

	return job->level > job->clean ? gas < job->clean + margin : gas > job->clean - margin;
}

int gl_job_clear(struct gaslink_job *job)
{
	double limit = gl_job_number(job, "clear_timeout", DEFAULT_CLEAR_S);
	int ret = gl_job_ask(job, GASLINK_STEP_REMOVE, "Remove the gas.");
	u64 end = gl_after(limit);

	while (!ret && !job->blind) {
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
