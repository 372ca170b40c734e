// SPDX-License-Identifier: BSD-2-Clause
/* What a job sets on an instrument: taking it, renewing it and giving it back. */

#include "job.h"

/* A third of the 15 minutes after which they lapse. */
#define RENEW_MS	(5 * 60 * 1000)
#define PAUSE_MS	500
#define RETRY_S	15
#define CLEAN_AIR_S	60
/* A mode that was asked for shows within this time. */
#define MODE_LAG_MS	3000

static int send_take(struct gaslink_dev *dev, const struct gl_taken *taken)
{
	return gl_act(dev, taken->lease->take, *taken->args[0] ? taken->args[0] : NULL,
		      *taken->args[1] ? taken->args[1] : NULL);
}

/* For gaslink_job_undo(): the run will take this, after those planned before. */
void gl_job_plan_lease(struct gaslink_job *job, const struct gl_lease *lease)
{
	size_t i = 0;

	while (job->planned[i])
		i++;
	job->planned[i] = lease;
}

/* It counts as taken unless the instrument refused: a lost reply may hide a success. */
int gl_job_take(struct gaslink_job *job, const struct gl_lease *lease, const char *arg,
		const char *arg2)
{
	struct gl_taken *taken = &job->taken[job->leases];
	int ret;

	if (job->cancelled)
		return gl_fail(ECANCELED, "cancelled");

	*taken = (struct gl_taken) { .lease = lease, .time = gl_now() };
	gl_format(taken->args[0], GL_ARG_SIZE, "%s", arg ?: "");
	gl_format(taken->args[1], GL_ARG_SIZE, "%s", arg2 ?: "");

	ret = send_take(job->dev, taken);
	job->leases += !ret || ret == -ENOLINK;

	return ret;
}

int gl_job_renew(struct gaslink_job *job, u64 now)
{
	for (struct gl_taken *taken = job->taken; taken < job->taken + job->leases; taken++) {
		int ret;

		if (!taken->lease->lapses || now - taken->time < GL_MS(RENEW_MS))
			continue;

		ret = send_take(job->dev, taken);
		if (ret)
			return ret;
		taken->time = now;
	}

	return 0;
}

static int send_give_back(struct gaslink_dev *dev, const struct gl_lease *lease)
{
	int ret = gl_act(dev, lease->give_back, lease->off, NULL);

	/* It may have restarted, or someone else has locked it. */
	if (ret == -EKEYREJECTED)
		ret = dev->instrument->unlock(dev) ?:
		      gl_act(dev, lease->give_back, lease->off, NULL);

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

/* No manual says that a calibration outlasts an abort, so it gets time to end by itself. */
static void let_mode_run(struct gaslink_job *job, const struct gl_taken *taken)
{
	u64 end = gl_after(clean_air_limit(job));

	while (gl_now() < taken->time + GL_MS(MODE_LAG_MS))
		gl_sleep_until(taken->time + GL_MS(MODE_LAG_MS));

	while (job->passed && job->kind == GASLINK_CALIBRATE && taken->lease->holds_calibration &&
	       taken->lease->held(job->dev) > 0) {
		job->aborted = gl_now() >= end;
		if (job->aborted)
			return;

		ask_for_clean_air(job);
		gl_sleep_until(gl_now() + GL_MS(PAUSE_MS));
	}
}

/* The request goes out again only after a read has shown that it is still needed. */
static int give_back(struct gaslink_job *job, const struct gl_lease *lease)
{
	double retry_s = min_t(double, gl_job_number(job, "timeout", RETRY_S), RETRY_S);
	u64 start = gl_now();
	bool sent = lease->lapses || !lease->held;
	int ret = sent ? send_give_back(job->dev, lease) : 0;

	/* It may be refused until an adjustment has ended. */
	while (!lease->held && gl_refused(ret) && gl_seconds(start, gl_now()) < retry_s) {
		gl_sleep_until(gl_now() + GL_MS(PAUSE_MS));
		ret = send_give_back(job->dev, lease);
	}
	if (!lease->held)
		return ret;

	while ((ret = lease->held(job->dev))) {
		bool gas = ret > 0 && lease->needs_clean_air;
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
			send_give_back(job->dev, lease);
		sent = true;
	}

	return 0;
}

/* Passes @ret on, unless something is left. */
int gl_job_give_back(struct gaslink_job *job, int ret)
{
	struct gl_error outcome = gl_last_error;

	while (job->leases) {
		const struct gl_taken *taken = &job->taken[--job->leases];
		const struct gl_lease *lease = taken->lease;

		if (lease->needs_clean_air)
			let_mode_run(job, taken);
		if (!give_back(job, lease))
			continue;

		gl_append(job->left_on, sizeof(job->left_on), " %s", lease->name);
		ret = gl_fail(ENOTRECOVERABLE, "%s%s%s (%s)", ret ? outcome.text : "",
			      ret ? "; and " : "", lease->what, gaslink_error());
		outcome = gl_last_error;
	}
	gl_last_error = outcome;

	return ret;
}

/* The plan has put the present one into @job->old_level. One that was not refused may stand. */
int gl_job_store_level(struct gaslink_job *job, double value)
{
	int ret = gl_set_number(job->dev, "calibration_level", value);

	job->new_level = ret && !gl_refused(ret) && ret != -EINVAL;
	return min_t(int, ret, 0);
}

/* After a failure, which is passed on. An adjustment that is running may yet use the new level. */
int gl_job_restore_level(struct gaslink_job *job, int ret)
{
	struct gl_error outcome = gl_last_error;
	bool in_use;

	if (!ret || job->passed || !job->new_level)
		return ret;

	in_use = job->working && (!job->dev->instrument->working || *job->left_on);
	job->new_level = in_use || gl_set_number(job->dev, "calibration_level", job->old_level) < 0;
	gl_last_error = outcome;
	if (!job->new_level)
		return ret;

	gl_append(job->left_on, sizeof(job->left_on), " calibration_level");
	return gl_reword(ret, "%s; the calibration level was changed, and was %g before",
			 gaslink_error(), job->old_level);
}
