// SPDX-License-Identifier: BSD-2-Clause
/* A job from its plan to its report. */

#include "job.h"

/* How long a plan waits for a reading with a value. A refused request is retried by then. */
#define PLAN_WAIT_S	7
#define PAUSE_MS	250

int gaslink_job_new(struct gaslink_dev *dev, enum gaslink_procedure procedure,
		    struct gaslink_job **job)
{
	const struct gl_instrument *instrument = dev->instrument;

	*job = NULL;
	if ((unsigned int)procedure >= GL_PROCEDURES)
		return gl_fail(EINVAL, "there is no procedure %d", procedure);
	if (!instrument->procedures[procedure]) {
		bool within = procedure == GASLINK_ZERO &&
			      instrument->procedures[GASLINK_CALIBRATE];

		return gl_fail(EOPNOTSUPP, "%s has no %s procedure%s", dev->model->name,
			       gl_procedure_name(procedure),
			       within ? "; its calibration begins with a zero" : "");
	}

	*job = calloc(1, sizeof(**job));
	if (!*job)
		return gl_fail(ENOMEM, "out of memory");

	(*job)->dev = dev;
	(*job)->kind = procedure;
	(*job)->procedure = instrument->procedures[procedure];

	return 0;
}

void gaslink_job_free(struct gaslink_job *job)
{
	if (!job)
		return;

	gaslink_record_free(job->identity);
	gaslink_record_free(job->preview);
	gaslink_record_free(job->undo);
	gaslink_record_free(job->report);
	gaslink_reading_free(job->reading);
	free(job);
}

static int check_state(struct gaslink_job *job)
{
	enum gaslink_state state = gaslink_reading_state(job->reading);

	if (state == GASLINK_STATE_OFFLINE)
		return -ETIMEDOUT;
	if (state == GASLINK_STATE_WARMING_UP && !job->procedure->when_warming)
		return gl_fail(EBUSY, "the instrument is still warming up");
	if (state == GASLINK_STATE_MAINTENANCE && !job->procedure->when_busy)
		return gl_job_fail_busy(job);

	return 0;
}

static int fail_unreadable(struct gaslink_job *job)
{
	int ret = gl_job_fail_state(job, "gives no measurement, so the gas cannot be checked");

	if (job->will_check || job->kind == GASLINK_BUMP || !gl_job_knows_cause(job))
		return ret;

	return gl_reword(ret, "%s; if you are sure of the gas, give blind=on", gaslink_error());
}

static int check_unit(const struct gaslink_job *job)
{
	const struct gaslink_record *channels = gaslink_reading_channels(job->reading);
	const char *unit = gaslink_field_unit(gaslink_record_find(channels, job->gas->channel));

	if (isnan(gl_unit_factor(unit, job->gas->unit)))
		return gl_fail(EBADMSG,
			       "the instrument gives its reading in %s, but its range in %s",
			       unit, job->gas->unit);

	return 0;
}

/*
 * With no reading, the job runs only to repeat a failed adjustment, or with blind=on. Even then
 * the cause must be known, and the user must not have confirmed a plan that checks the gas.
 */
static int check_reading(struct gaslink_job *job)
{
	u64 end = gl_after(PLAN_WAIT_S);
	int ret = 0;

	while (!ret && !gl_job_has_values(job)) {
		job->waived = !job->will_check && gl_job_knows_cause(job) &&
			      (gl_job_needs_adjusting(job) || gl_job_number(job, "blind", false));
		if (job->waived) {
			gl_job_say(job,
				   " The instrument gives no reading now, so check the gas yourself.");
			break;
		}
		if (gl_now() > end || (gl_job_knows_cause(job) && !job->will_check))
			return fail_unreadable(job);

		gl_sleep_until(gl_now() + GL_MS(PAUSE_MS));
		ret = gl_job_read(job) ?: check_state(job);
	}

	return ret;
}

/* The instrument's own gas, on its main channel. A model with no such gas adds its own. */
static int add_main_gas(struct gaslink_job *job)
{
	const struct gaslink_field *main = gaslink_record_at(gaslink_reading_channels(job->reading),
							     0);
	struct gl_gas gas = {
		.range = gaslink_field_number(gaslink_record_find(job->identity, "gas_range")),
	};

	gl_format(gas.name, sizeof(gas.name), "%s", gl_text_of(job->identity, "gas_name"));
	gl_format(gas.unit, sizeof(gas.unit), "%s", gl_text_of(job->identity, "gas_unit"));
	if (job->kind == GASLINK_LOOP_TEST) {
		gl_format(gas.unit, sizeof(gas.unit), "mA");
		gl_job_add_gas(job, &gas, "loop_current");
	} else if (job->dev->instrument->gas) {
		if (!(gas.range > 0) || !main)
			return gl_fail(EBADMSG, "the instrument does not report its range");
		gl_job_add_gas(job, &gas, gaslink_field_name(main));
	}

	return 0;
}

static int plan(struct gaslink_job *job)
{
	int ret;

	*job->plan = '\0';
	job->gases = 0;
	job->old_level = NAN;
	job->warm = false;
	job->waived = false;
	memset(job->planned, 0, sizeof(job->planned));
	gaslink_record_free(job->identity);
	ret = gaslink_identify(job->dev, &job->identity) ?: gl_job_read(job) ?: check_state(job) ?:
	      add_main_gas(job) ?: job->procedure->plan(job);
	if (!ret && gaslink_reading_alarms(job->reading))
		gl_job_say(job, " An alarm is set now: make sure that the area is safe.");
	if (ret || job->kind == GASLINK_LOOP_TEST)
		return ret ?: gl_job_read(job);

	return check_unit(job) ?: check_reading(job) ?: gl_job_plan_limits(job);
}

int gaslink_job_plan(struct gaslink_job *job, const char **text)
{
	int ret;

	gaslink_record_free(job->preview);
	gaslink_record_free(job->undo);
	job->preview = NULL;
	job->undo = NULL;
	job->will_check = false;
	ret = plan(job) ?: gl_job_write_preview(job);
	job->will_check = !ret && !job->waived;
	gl_sanitize(job->plan);
	if (text)
		*text = ret ? NULL : job->plan;

	return ret;
}

static const char *result_name(const struct gaslink_job *job, int ret)
{
	if (job->passed)
		return "passed";
	if (ret == -ECANCELED)
		return "cancelled";

	/* After an adjustment, "failed" needs evidence from the instrument or its reading. */
	return ret == -ENOLINK || job->working || (job->applied && ret != -EIO && ret != -ETIME) ?
	       "unknown" : "failed";
}

static int check_no_fault(struct gaslink_job *job)
{
	job->passed = gaslink_reading_state(job->reading) != GASLINK_STATE_FAULT;

	return job->passed ? gl_job_check_conditions(job) :
			     gl_job_fail_state(job, "ended in a fault");
}

/* Adds to the message of a failed job what the job has changed. */
static int report_changes(struct gaslink_job *job, int ret)
{
	if (!ret || job->passed)
		return ret;

	if (job->applied)
		ret = gl_reword(ret, "%s; the instrument had reported its %s as done",
				gaslink_error(),
				job->applied);
	if (job->miscalibrated)
		ret = gl_reword(ret,
				"%s, and is now miscalibrated: do not rely on it until a %s passes",
				gaslink_error(), job->applied);
	if (job->working)
		ret = gl_reword(ret,
				"%s; an adjustment was running and may have finished, so check the reading",
				gaslink_error());

	return ret;
}

/* After a failure too the gas is cleared first, so that no false alarm follows the inhibit. */
static int run_and_clear(struct gaslink_job *job)
{
	int ret = job->procedure->run(job);
	struct gl_error first;

	if (!ret && job->gassed)
		ret = gl_job_check_conditions(job);
	first = gl_last_error;
	job->passed |= !ret;
	if (job->unchecked)
		gl_job_note(job, " The gas could not be checked beforehand.");
	if (!ret && job->kind != GASLINK_LOOP_TEST)
		return (job->gassed ? gl_job_clear(job) : 0) ?: check_no_fault(job);
	if (!job->gassed || ret == -ECANCELED || ret == -ETIME)
		return ret;

	if (job->working)
		gl_job_await_end(job);
	gl_job_clear(job);
	gl_last_error = first;

	return ret;
}

static int run(struct gaslink_job *job, const char **result)
{
	struct gl_error outcome;
	int ret, locking;

	job->asked = gl_now();
	job->old_alarms = gaslink_reading_alarms(job->reading);
	gl_job_enter(job, GL_STAGE_PREPARE);

	ret = gl_unlock(job->dev) ?: run_and_clear(job);
	*result = result_name(job, ret);
	ret = report_changes(job, ret);
	ret = gl_job_restore_level(job, gl_job_end_overrides(job, ret == -ETIME ? -EIO : ret));

	outcome = gl_last_error;
	locking = gl_relock(job->dev, 0);
	if (!locking) {
		gl_last_error = outcome;
		return ret;
	}

	gl_append(job->left_on, sizeof(job->left_on), " unlock");
	return ret ? gl_reword(locking, "%s; and %s", outcome.text, gaslink_error()) : locking;
}

int gaslink_job_run(struct gaslink_job *job, gaslink_progress_fn progress, void *context)
{
	const char *result;
	int ret;

	if (job->report)
		return gl_fail(EINVAL, "this job has already run");

	job->progress = progress;
	job->context = context;
	job->started = gl_now();

	ret = plan(job);
	if (!ret && job->cancelled)
		ret = gl_fail(ECANCELED, "cancelled");
	result = result_name(job, ret);
	ret = ret ?: run(job, &result);
	if (job->aborted) {
		result = "unknown";
		ret = gl_reword(ret ?: -ENOLINK,
				"%s%sthe procedure was aborted before the gas had cleared, and the instrument may not have kept its calibration",
				ret ? gaslink_error() : "", ret ? "; " : "");
		/* After a failure, the level has been restored or reported already. */
		if (job->passed)
			ret = gl_job_report_level(job, ret);
	}

	gl_job_write_report(job, result, ret ? gaslink_error() : job->note);
	return ret;
}

void gaslink_job_cancel(struct gaslink_job *job)
{
	job->cancelled = true;
}
