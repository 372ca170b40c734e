// SPDX-License-Identifier: BSD-2-Clause

#include "modes.h"

/* Polls that may pass before the mode shows that it has begun */
#define GRACE_POLLS	4

/* In a phase's @seen */
#define SEEN_WORKING	BIT(0)
#define SEEN_SOUND	BIT(1)

int gl_modes_working(struct gaslink_dev *dev, u32 working)
{
	u32 mode;

	return gl_get_bits(dev, "mode", &mode) ?: !!(mode & working);
}

int gl_modes_poll(struct gaslink_job *job, struct gl_phase *phase, const struct gl_modes *modes)
{
	bool working, failed, ended;
	struct gl_value errors;
	u32 mode;
	int ret;

	ret = gl_get_bits(job->dev, "mode", &mode) ?: gl_get_value(job->dev, "errors", &errors);
	if (ret)
		return ret;

	working = mode & modes->working;
	failed = (u32)errors.field.number & modes->failed;
	ended = !working && (phase->seen & SEEN_WORKING || phase->polls >= GRACE_POLLS);
	phase->done = modes->done ? mode & modes->done : !working;
	phase->seen |= (working ? SEEN_WORKING : 0) | (failed ? 0 : SEEN_SOUND);

	/* An earlier try's failure may stand until this one has ended. */
	if (failed && (phase->seen & SEEN_SOUND || phase->done || ended))
		return gl_fail(EIO, "the instrument reports a failure: %s", errors.text);
	if (ended && !phase->done)
		return gl_fail(EIO, "the instrument left the procedure before its end%s%s",
			       *errors.text ? ": " : "", errors.text);

	phase->step = mode & modes->apply ? GASLINK_STEP_APPLY : GASLINK_STEP_PROGRESS;
	phase->text = mode & modes->apply ? NULL :
		      mode & modes->reading ? "Calibrating." : modes->text;

	return 0;
}

/* @percent of the range is the usual test gas. */
int gl_modes_plan_gas_check(struct gaslink_job *job, double percent)
{
	int ret = gl_job_plan_level(job, job->gas.range * percent / 100);

	gl_job_say(job,
		   "The instrument will be in its gas check mode meanwhile, and its outputs will signal no alarm.");
	return ret;
}
