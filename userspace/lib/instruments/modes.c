// SPDX-License-Identifier: BSD-2-Clause
/* General Monitors' instruments lead a procedure themselves, and show its steps in a mode word. */

#include "instruments.h"

#define CALL_FOR_GAS_MS	60000

/* In a phase's @seen */
#define SEEN_WORKING	BIT(0)
#define SEEN_SOUND	BIT(1)

static int is_working(struct gaslink_dev *dev)
{
	u32 mode;

	return gl_get_bits(dev, "mode", &mode) ?: !!(mode & dev->instrument->working);
}

static int take_mode(struct gaslink_job *job, const char *action)
{
	const struct gl_lease lease = {
		"the instrument may still be in its procedure, where it signals no gas", action,
		"abort", .needs_clean_air = true, .held = is_working,
	};

	return gl_job_take(job, &lease, NULL, NULL);
}

/* A fault hides a procedure from the state, and its last step would pass for ours. */
int gl_modes_check_idle(struct gaslink_dev *dev)
{
	int ret = is_working(dev);

	return ret > 0 ? gl_fail(EBUSY, "the instrument is busy with another procedure") : ret;
}

static int poll_mode(struct gaslink_job *job, struct gl_phase *phase)
{
	const struct gl_modes *modes = phase->context;
	bool working, failed, ended;
	struct gl_value errors;
	u32 mode;
	int ret;

	ret = gl_get_bits(job->dev, "mode", &mode) ?: gl_get_value(job->dev, "errors", &errors);
	if (ret)
		return ret;

	working = mode & job->dev->instrument->working;
	failed = (u32)errors.field.number & modes->failed;
	ended = !working && (phase->seen & SEEN_WORKING || phase->polls >= GL_GRACE_POLLS);
	phase->done = modes->done ? mode & modes->done : !working;
	phase->seen |= (working ? SEEN_WORKING : 0) | (failed ? 0 : SEEN_SOUND);

	/* An earlier try's failure may stand until this one has ended. */
	if (failed && (phase->seen & SEEN_SOUND || phase->done || ended))
		return gl_job_verdict(job, gl_fail(EIO, "the instrument reports a failure: %s",
						   errors.text));
	/* With no error, its last step may have come and gone between two polls. */
	if (ended && !phase->done && !*errors.text)
		return gl_fail(ENOLINK, "the instrument left the procedure with no verdict");
	if (ended && !phase->done)
		return gl_fail(EIO, "the instrument left the procedure before its end: %s",
			       errors.text);

	phase->step = mode & modes->apply ? GASLINK_STEP_APPLY : GASLINK_STEP_PROGRESS;
	phase->text = mode & modes->apply ? NULL :
		      mode & modes->reading ? "Calibrating." : modes->text;

	return 0;
}

int gl_modes_follow(struct gaslink_job *job, const struct gl_modes *modes)
{
	return gl_job_follow(job, poll_mode, modes);
}

int gl_modes_adjust(struct gaslink_job *job, const char *action, const struct gl_modes *modes)
{
	int ret = take_mode(job, action);

	job->working = !ret;
	return ret ?: gl_modes_follow(job, modes);
}

/* @percent of the range is the usual test gas. */
int gl_modes_plan_gas_check(struct gaslink_job *job, double percent)
{
	int ret = gl_modes_check_idle(job->dev) ?:
		  gl_job_plan_level(job, job->gas.range * percent / 100);

	gl_job_say(job,
		   "The instrument will be in its gas check mode meanwhile, and its outputs will signal no alarm.");
	return ret;
}

/*
 * No gas is asked for until the mode shows that the outputs are held. Where the
 * instrument may take a zero first, its call for gas is awaited too; no manual
 * promises one, so that wait has an end.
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

		ret = gl_job_tick(job, GASLINK_STEP_PROGRESS, "Waiting for it to be ready.", -1);
		if (ret)
			return ret;
	}
}

int gl_modes_run_gas_check(struct gaslink_job *job, u32 call_for_gas)
{
	return gl_job_await(job, job->clean) ?: take_mode(job, "start_gas_check") ?:
	       await_gas_check(job, call_for_gas) ?: gl_job_check_gas(job);
}
