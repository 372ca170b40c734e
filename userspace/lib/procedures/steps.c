// SPDX-License-Identifier: BSD-2-Clause
/* The steps of a procedure, until the instrument reports the result of its adjustment. */

#include "job.h"

/* An adjustment takes no longer than this. */
#define ADJUSTMENT_S	30
/* A bump test may begin this near to clean air, as a fraction of the range. */
#define NEAR_CLEAN	0.1

#define AWAITING_GAS	"Waiting for the gas to arrive."
#define AWAITING_AIR	"Waiting for the reading to fall."
#define AWAITING_STEADY	"Waiting for a steady reading."

/* A question has a time limit, so that an inhibit is not renewed for ever if the user leaves. */
int gl_job_ask(struct gaslink_job *job, enum gaslink_step step, const char *text)
{
	u64 end = gl_after(gl_job_step_limit(job));
	int ret;

	gl_job_enter(job, step == GASLINK_STEP_APPLY ? GL_STAGE_GAS : GL_STAGE_CLEAR);
	while ((ret = gl_job_tick(job, step, text, -1)) > 0)
		if (gl_now() > end)
			return gl_fail(ETIME, "no answer within %g s to: %s",
				       gl_job_step_limit(job), text);
	job->asked = gl_now();

	return ret;
}

static double arrival_limit(const struct gaslink_job *job)
{
	return min_t(double, gl_job_step_limit(job), GL_ARRIVAL_S);
}

/* A gas has no value: that is a failure, unless the plan said that it would have none. */
static int allow_no_value(struct gaslink_job *job)
{
	if (!job->waived || !gl_job_knows_cause(job))
		return gl_job_fail_state(job, "gives no measurement");

	job->unchecked = true;
	return 0;
}

static int check_air(struct gaslink_job *job)
{
	const struct gl_job_gas *gas = job->gas;
	double value = gl_job_value(job, gas);

	if (isnan(value))
		return allow_no_value(job);
	if (fabs(value - gas->clean) > NEAR_CLEAN * gas->range)
		return gl_fail(EIO,
			       "the instrument reads %g %s, but a gas check must begin in clean air",
			       value, gas->unit);

	return 0;
}

/* Waits for roughly clean air before a gas check. An adjustment needs gl_job_settle(). */
int gl_job_await_air(struct gaslink_job *job)
{
	u64 end = gl_after(arrival_limit(job));
	int ret = gl_job_refresh(job);

	while (!ret && (ret = check_air(job)) && gl_now() <= end)
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, AWAITING_AIR, -1);

	return ret;
}

/* The state of the newest reading, over all its gases. */
struct assessment {
	int wrong;		/* a failure, if one is not near its target */
	bool give_up;		/* and that gas is not approaching its target */
	bool falling;		/* that target is zero */
	double steadiness;	/* 1 once all are steady */
	const struct gl_job_gas *unsteady;
};

static struct assessment assess(struct gaslink_job *job, enum gl_medium medium)
{
	struct assessment now = { .steadiness = 1 };

	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
		double target = gl_job_target(gas, medium);
		double allowed = gl_job_stability(job, gas, target);
		struct gl_trend trend = gl_job_trend(job, gas, target, gl_job_settle_time(job));

		/* A check that follows an adjustment leaves the first reading in the report. */
		if (medium <= GL_SOME_GAS && !job->applied)
			gas->before = trend.value;
		if (!isnan(trend.value) && allowed / trend.uncertainty < now.steadiness) {
			now.steadiness = allowed / trend.uncertainty;
			now.unsteady = gas;
		}
		if (now.wrong)
			continue;

		now.wrong = isnan(trend.value) ? allow_no_value(job) :
						 gl_job_check_gas(job, gas, medium, trend.value);
		now.falling = !target;
		now.give_up = GL_GIVE_UP * trend.uncertainty <= allowed ||
			       !gl_within(gl_job_accepts(job, gas, medium), trend.value,
					  -GL_GIVE_UP * trend.uncertainty);
	}

	return now;
}

/*
 * Waits until each gas reads steady, and near what @medium should give. It returns at
 * once if they still do, so it is called again after anything that took time.
 */
int gl_job_settle(struct gaslink_job *job, enum gl_medium medium)
{
	double settle = gl_job_settle_time(job);
	u64 start = gl_now();
	int ret = gl_job_refresh(job);

	while (!ret) {
		struct assessment now = assess(job, medium);
		double waited = gl_seconds(start, gl_now());
		double done = fmin(now.steadiness, gl_seconds(job->asked, gl_now()) / settle);
		bool late = waited > gl_job_step_limit(job) + settle;

		if (now.wrong && (late || (now.give_up && waited > arrival_limit(job))))
			return now.wrong;
		if (!now.wrong && done >= 1)
			break;
		if (late && now.unsteady)
			return gl_fail(EIO,
				       "the reading did not settle within %g s, and is now %g %s %s; check the flow of gas, or raise timeout or stability",
				       gl_job_step_limit(job), gl_job_value(job, now.unsteady),
				       now.unsteady->unit, now.unsteady->name);

		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS,
				  !now.wrong ? AWAITING_STEADY :
				  now.falling ? AWAITING_AIR : AWAITING_GAS,
				  now.wrong ? -1 : (int)(100 * done));
	}

	return ret;
}

/* Asks for the test gas, and waits until the reading has settled in it. */
int gl_job_apply(struct gaslink_job *job, enum gl_medium medium)
{
	int ret;

	/* Nitrogen must be removed too, or the sensor is cut off from the air. */
	job->gassed = job->gas->level > 0 || job->gas->clean > 0;
	ret = gl_job_ask(job, GASLINK_STEP_APPLY, job->apply) ?: gl_job_read(job) ?:
	      gl_job_settle(job, medium);
	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++)
		if (!ret && job->kind != GASLINK_ZERO && !job->applied)
			gas->response_time = gl_job_response_time(job, gas);

	return ret;
}

/* Notes the result of the request that starts an adjustment. Returns @ret. */
int gl_job_began(struct gaslink_job *job, int ret)
{
	job->working = !ret || ret == -ENOLINK;
	if (job->working)
		gl_job_enter(job, GL_STAGE_ADJUST);

	return ret;
}

/* Begins an adjustment, unless the job was cancelled first. */
int gl_job_start(struct gaslink_job *job, const char *action, const char *arg)
{
	return gl_job_began(job, job->cancelled ? gl_fail(ECANCELED, "cancelled") :
						  gl_act(job->dev, action, arg, NULL));
}

/* Notes the result that the instrument reported for its adjustment. Returns @ret. */
int gl_job_ended(struct gaslink_job *job, int ret)
{
	if (job->working && !ret) {
		job->applied = job->kind == GASLINK_ZERO ? "zero" : "calibration";
		gl_job_enter(job, GL_STAGE_CHECK);
	}
	job->working = false;

	return ret;
}

/* Taking the gas away would spoil an adjustment that is still running. */
int gl_job_await_end(struct gaslink_job *job)
{
	u64 end = gl_after(min_t(double, gl_job_step_limit(job), ADJUSTMENT_S));
	int ret = 0;

	while (!ret && gl_now() < end)
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS,
				  "Leave the gas on: the instrument may still be adjusting.", -1);

	return ret;
}

/* Polls until the instrument's procedure is done, and asks the user for gas when it is needed. */
int gl_job_follow(struct gaslink_job *job, gl_poll_fn poll, void *context)
{
	u64 end = gl_after(gl_job_step_limit(job));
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
			return ret ?: gl_job_ended(job, 0) ?: gl_job_read(job);

		if (phase.step != last.step || phase.text != last.text)
			end = gl_after(gl_job_step_limit(job));
		if (gl_now() > end) {
			job->working &= phase.step != GASLINK_STEP_APPLY;
			return gl_fail(EIO, "the instrument did not get past this step in %g s: %s",
				       gl_job_step_limit(job), phase.text ?: job->apply);
		}

		job->gassed |= phase.step == GASLINK_STEP_APPLY;
		asking = phase.step == GASLINK_STEP_APPLY && !answered;
		if (asking)
			job->stage = GL_STAGE_GAS;
		ret = gl_job_tick(job, asking ? GASLINK_STEP_APPLY : GASLINK_STEP_PROGRESS,
				  asking ? job->apply : phase.text ?: AWAITING_GAS,
				  phase.percent);
		if (ret < 0)
			return ret;
		answered |= asking && !ret;
	}
}
