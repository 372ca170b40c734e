// SPDX-License-Identifier: BSD-2-Clause
/* The reading that a job follows, and what it means if there is none. */

#include "job.h"

#define TICK_MS		500
#define MAX_OFFLINE	3
/* No check goes by a reading that came longer ago. */
#define STALE_MS	1000

const struct gaslink_field *gl_job_channel(const struct gaslink_job *job)
{
	const struct gaslink_record *channels = job->reading ?
						gaslink_reading_channels(job->reading) : NULL;
	const char *label = job->channel;

	return label ? gaslink_record_find(channels, label) : gaslink_record_at(channels, 0);
}

/* NaN while the instrument gives no measurement. */
double gl_job_gas(const struct gaslink_job *job)
{
	return gaslink_field_number(gl_job_channel(job));
}

/* Is it the instrument that says why it has no value, rather than a reply that had none? */
bool gl_job_excused(const struct gaslink_job *job)
{
	enum gaslink_state state = gaslink_reading_state(job->reading);
	const char *name;

	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++)
		if (!strcmp(name, "no_value") || !strcmp(name, "request_refused") ||
		    !strcmp(name, "busy"))
			return false;

	return state == GASLINK_STATE_FAULT || state == GASLINK_STATE_WARMING_UP ||
	       (state == GASLINK_STATE_MAINTENANCE && job->blind);
}

/* A reading that is merely missing is no proof that an adjustment has failed. */
int gl_job_fail_state(struct gaslink_job *job, const char *what)
{
	char conditions[GL_SENTENCE] = "";
	const char *name;

	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++)
		gl_append(conditions, sizeof(conditions), " %s", name);

	return gl_fail(job->applied && !gl_job_excused(job) ? ENOLINK : EIO,
		       "the instrument %s%s%s", what, *conditions ? ":" : "", conditions);
}

int gl_job_look(struct gaslink_job *job)
{
	enum gaslink_state state;
	int ret;

	gaslink_reading_free(job->reading);
	ret = gl_read_fresh(job->dev, job->channel, &job->reading);
	job->looked = gl_now();
	if (ret)
		return ret;

	/* It has forgotten the procedure, and what it then reports looks like a success. */
	state = gaslink_reading_state(job->reading);
	if (state == GASLINK_STATE_WARMING_UP && job->warm)
		return gl_fail(EIO, "the instrument has restarted");

	job->warm |= state == GASLINK_STATE_OK || state == GASLINK_STATE_MAINTENANCE;
	job->waived &= isnan(gl_job_gas(job)) != 0;
	job->offline = state == GASLINK_STATE_OFFLINE ? job->offline + 1 : 0;

	return job->offline >= MAX_OFFLINE ? -ETIMEDOUT : 0;
}

/* The caller's function, or a request on a full line, may have taken long. */
int gl_job_refresh(struct gaslink_job *job)
{
	return gl_now() > job->looked + GL_MS(STALE_MS) ? gl_job_look(job) : 0;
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
					       gl_job_channel(job));
	}

	if (answer == GASLINK_STOP)
		job->cancelled = true;
	if (job->cancelled)
		return gl_fail(ECANCELED, "cancelled%s",
			       job->passed ? ", after it had passed" : "");
	if (answer == GASLINK_WAIT && (step == GASLINK_STEP_APPLY || step == GASLINK_STEP_REMOVE))
		return 1;

	return gl_job_refresh(job);
}
