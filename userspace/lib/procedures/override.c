// SPDX-License-Identifier: BSD-2-Clause
/* Temporary states of an instrument, such as an inhibit: setting, renewing and undoing them. */

#include "job.h"

/* A third of the 15 minutes after which an override expires */
#define RENEW_MS	(5 * 60 * 1000)
#define PAUSE_MS	500
#define RETRY_S	15
#define CLEAN_AIR_S	60
/* The time limit for a requested mode to show */
#define MODE_LAG_MS	3000

static int send_begin(struct gaslink_dev *dev, const struct gl_active *active)
{
	return gl_act(dev, active->override->begin, *active->args[0] ? active->args[0] : NULL,
		      *active->args[1] ? active->args[1] : NULL);
}

/* For gaslink_job_undo(): the run will set this override, after those planned before. */
void gl_job_plan_override(struct gaslink_job *job, const struct gl_override *override)
{
	size_t i = 0;

	while (job->planned[i])
		i++;
	job->planned[i] = override;
}

/* The override counts as set unless the instrument refused: a lost reply may hide a success. */
int gl_job_override(struct gaslink_job *job, const struct gl_override *override, const char *arg,
		    const char *arg2)
{
	struct gl_active *active = &job->active[job->overrides];
	int ret;

	if (job->cancelled)
		return gl_fail(ECANCELED, "cancelled");

	*active = (struct gl_active) { .override = override, .time = gl_now() };
	gl_format(active->args[0], GL_ARG_SIZE, "%s", arg ?: "");
	gl_format(active->args[1], GL_ARG_SIZE, "%s", arg2 ?: "");

	ret = send_begin(job->dev, active);
	job->overrides += !ret || ret == -ENOLINK;

	return ret;
}

int gl_job_renew(struct gaslink_job *job, u64 now)
{
	for (size_t i = 0; i < job->overrides; i++) {
		struct gl_active *active = &job->active[i];
		int ret;

		if (!active->override->expires || now - active->time < GL_MS(RENEW_MS))
			continue;

		ret = send_begin(job->dev, active);
		if (ret)
			return ret;
		active->time = now;
	}

	return 0;
}

static int send_end(struct gaslink_dev *dev, const struct gl_override *override)
{
	int ret = gl_act(dev, override->end, override->off, NULL);

	/* The instrument may have restarted, or someone else may have locked it. */
	if (ret == -EKEYREJECTED)
		ret = dev->instrument->unlock(dev) ?:
		      gl_act(dev, override->end, override->off, NULL);

	return ret;
}

static double clean_air_limit(const struct gaslink_job *job)
{
	return min_t(double, gl_job_number(job, "clear_timeout", CLEAN_AIR_S), CLEAN_AIR_S);
}

static void ask_for_clean_air(struct gaslink_job *job)
{
	if (job->progress)
		job->progress(job->context, GASLINK_STEP_CLEARING,
			      "Remove the gas: the instrument needs clean air to resume measuring.",
			      -1, NULL);
}

/* No manual says that an abort keeps the calibration, so the mode gets time to end by itself. */
static void await_mode_end(struct gaslink_job *job, const struct gl_active *active)
{
	u64 end = gl_after(clean_air_limit(job));

	gl_wait_until(active->time + GL_MS(MODE_LAG_MS));

	while (job->passed && job->kind == GASLINK_CALIBRATE &&
	       active->override->holds_calibration && active->override->held(job->dev) > 0) {
		job->aborted = gl_now() >= end;
		if (job->aborted)
			return;

		ask_for_clean_air(job);
		gl_sleep_until(gl_now() + GL_MS(PAUSE_MS));
	}
}

/* The request goes out again only after a read has shown that it is still needed. */
static int end_override(struct gaslink_job *job, const struct gl_override *override)
{
	double retry_s = min_t(double, gl_job_number(job, "timeout", RETRY_S), RETRY_S);
	u64 start = gl_now();
	bool sent = override->expires || !override->held;
	int ret = sent ? send_end(job->dev, override) : 0;

	/* It may be refused until an adjustment has ended. */
	while (!override->held && gl_refused(ret) && gl_seconds(start, gl_now()) < retry_s) {
		gl_sleep_until(gl_now() + GL_MS(PAUSE_MS));
		ret = send_end(job->dev, override);
	}
	if (!override->held)
		return ret;

	while ((ret = override->held(job->dev))) {
		bool gas = ret > 0 && override->needs_clean_air;
		double limit = gas ? clean_air_limit(job) : retry_s;

		if (sent && (ret == -ENODEV || gl_seconds(start, gl_now()) > limit))
			return ret < 0 ? ret : gl_fail(EIO,
						       "the instrument does not leave that state%s",
						       gas ? " while there is gas" : "");

		if (sent && gas)
			ask_for_clean_air(job);
		if (sent)
			gl_sleep_until(gl_now() + GL_MS(PAUSE_MS));
		if (ret > 0)
			send_end(job->dev, override);
		sent = true;
	}

	return 0;
}

/* Undoes every override, newest first. Returns @ret, unless one could not be undone. */
int gl_job_end_overrides(struct gaslink_job *job, int ret)
{
	struct gl_error outcome = gl_last_error;

	while (job->overrides) {
		const struct gl_active *active = &job->active[--job->overrides];
		const struct gl_override *override = active->override;

		if (override->needs_clean_air)
			await_mode_end(job, active);
		if (!end_override(job, override))
			continue;

		gl_append(job->left_on, sizeof(job->left_on), " %s", override->name);
		ret = gl_fail(ENOTRECOVERABLE, "%s%s%s (%s)", ret ? outcome.text : "",
			      ret ? "; and " : "", override->what, gaslink_error());
		outcome = gl_last_error;
	}
	gl_last_error = outcome;

	return ret;
}

/* The plan has saved @job->old_level. A write that was not refused may have taken effect. */
int gl_job_store_level(struct gaslink_job *job, double value)
{
	int ret = gl_set_number(job->dev, "calibration_level", value);

	job->new_level = ret && !gl_refused(ret) && ret != -EINVAL;
	return min_t(int, ret, 0);
}

/* Adds to the message of the error @ret that the new level stays. Returns @ret. */
int gl_job_report_level(struct gaslink_job *job, int ret)
{
	if (!job->new_level)
		return ret;

	gl_append(job->left_on, sizeof(job->left_on), " calibration_level");
	return gl_reword(ret, "%s; the calibration level was changed, and was %g before",
			 gaslink_error(), job->old_level);
}

/* Restores the level after a failure, unless a running adjustment may use it. Returns @ret. */
int gl_job_restore_level(struct gaslink_job *job, int ret)
{
	struct gl_error outcome = gl_last_error;
	bool in_use;

	if (!ret || job->passed || !job->new_level)
		return ret;

	in_use = job->working && (!job->dev->instrument->working || *job->left_on);
	job->new_level = in_use || gl_set_number(job->dev, "calibration_level", job->old_level) < 0;
	gl_last_error = outcome;

	return gl_job_report_level(job, ret);
}
