// SPDX-License-Identifier: BSD-2-Clause
/* The steps of a procedure, up to the instrument's verdict on its adjustment. */

#include "job.h"

/* An adjustment takes no longer than this. */
#define ADJUSTMENT_S	30
/* The part of the range within which a bump test may begin */
#define NEAR_CLEAN	0.1

#define AWAITING_GAS	"Waiting for the gas to arrive."
#define AWAITING_AIR	"Waiting for the reading to fall."
#define AWAITING_STEADY	"Waiting for a steady reading."

/* Nobody may be there, and an inhibit must not be renewed for ever. */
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
static int do_without(struct gaslink_job *job)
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
		return do_without(job);
	if (fabs(value - gas->clean) > NEAR_CLEAN * gas->range)
		return gl_fail(EIO,
			       "the instrument reads %g %s, which is not the clean air that a gas check begins in",
			       value, gas->unit);

	return 0;
}

/* Waits a while for clean air, where no adjustment depends on it. */
int gl_job_await_air(struct gaslink_job *job)
{
	u64 end = gl_after(arrival_limit(job));
	int ret = gl_job_refresh(job);

	while (!ret && (ret = check_air(job)) && gl_now() <= end)
		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, AWAITING_AIR, -1);

	return ret;
}

/* How the newest reading stands, with all its gases. */
struct standing {
	int wrong;		/* a failure, if one is not near its target */
	bool hopeless;		/* and it is not on its way there */
	bool falling;		/* that target is zero */
	double steadiness;	/* 1 once all are steady */
	const struct gl_job_gas *restless;
};

static struct standing assess(struct gaslink_job *job, enum gl_medium medium)
{
	struct standing now = { .steadiness = 1 };

	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
		double target = gl_job_target(gas, medium);
		double allowed = gl_job_stability(job, gas, target);
		struct gl_trend trend = gl_job_trend(job, gas, target, gl_job_settle_time(job));

		/* A check that follows an adjustment leaves the first reading in the report. */
		if (medium <= GL_SOME_GAS && !job->applied)
			gas->before = trend.value;
		if (!isnan(trend.value) && allowed / trend.doubt < now.steadiness) {
			now.steadiness = allowed / trend.doubt;
			now.restless = gas;
		}
		if (now.wrong)
			continue;

		now.wrong = isnan(trend.value) ? do_without(job) :
						 gl_job_check_gas(job, gas, medium, trend.value);
		now.falling = !target;
		now.hopeless = GL_HOPE * trend.doubt <= allowed ||
			       !gl_within(gl_job_accepts(job, gas, medium), trend.value,
					  -GL_HOPE * trend.doubt);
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
		struct standing now = assess(job, medium);
		double waited = gl_seconds(start, gl_now());
		double done = fmin(now.steadiness, gl_seconds(job->asked, gl_now()) / settle);
		bool late = waited > gl_job_step_limit(job) + settle;

		if (now.wrong && (late || (now.hopeless && waited > arrival_limit(job))))
			return now.wrong;
		if (!now.wrong && done >= 1)
			break;
		if (late && now.restless)
			return gl_fail(EIO,
				       "the reading did not settle within %g s, and is now %g %s %s; check the flow of gas, or raise timeout or stability",
				       gl_job_step_limit(job), gl_job_value(job, now.restless),
				       now.restless->unit, now.restless->name);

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

	/* Nitrogen has to go again too, or the sensor stays blind. */
	job->gassed = job->gas->level > 0 || job->gas->clean > 0;
	ret = gl_job_ask(job, GASLINK_STEP_APPLY, job->apply) ?: gl_job_look(job) ?:
	      gl_job_settle(job, medium);
	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++)
		if (!ret && job->kind != GASLINK_ZERO && !job->applied)
			gas->response_time = gl_job_response_time(job, gas);

	return ret;
}

/* The request that begins an adjustment gave @ret, which is passed on. */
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

/* The instrument has told how its adjustment ended. Passes that on. */
int gl_job_verdict(struct gaslink_job *job, int ret)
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

/* Polls an instrument that is at work until it is done, and passes on its call for gas. */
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
			return ret ?: gl_job_verdict(job, 0) ?: gl_job_look(job);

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
