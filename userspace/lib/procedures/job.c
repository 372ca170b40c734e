// SPDX-License-Identifier: BSD-2-Clause
/* A job from its plan to its report. */

#include "job.h"

/* Readings that a plan waits for one with a value */
#define PLAN_LOOKS	5

static const char *const procedure_names[GL_PROCEDURES] = {
	[GASLINK_ZERO] = "zero",
	[GASLINK_CALIBRATE] = "calibrate",
	[GASLINK_BUMP] = "bump",
	[GASLINK_LOOP_TEST] = "loop_test",
};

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
			       procedure_names[procedure],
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
		return gl_fail(EBUSY, "the instrument is busy with another procedure");

	return 0;
}

/*
 * A zero or a calibration may be just what mends a fault, so it goes ahead with a warning:
 * but not for a reading that is merely missing, nor if the user was promised the checks.
 */
static int check_reading(struct gaslink_job *job)
{
	int ret = 0;

	if (job->kind == GASLINK_LOOP_TEST)
		return gl_job_look(job);
	if (!(job->gas.range > 0))
		return gl_fail(EBADMSG, "the instrument does not tell its range");

	for (int looks = 0; !ret && isnan(gl_job_gas(job)); looks++) {
		job->waived = !job->promised && gl_job_excused(job);
		if (job->waived) {
			gl_job_say(job,
				   " It gives no reading now, so the gas cannot be checked: make sure of it yourself.");
			break;
		}
		ret = looks < PLAN_LOOKS ? gl_job_look(job) ?: check_state(job) :
		      gl_job_fail_state(job, "gives no measurement to check the gas by");
	}

	return ret;
}

static int plan(struct gaslink_job *job)
{
	int ret;

	*job->plan = '\0';
	job->level = NAN;
	job->warm = false;
	job->waived = false;
	gaslink_record_free(job->identity);
	ret = gaslink_identify(job->dev, &job->identity) ?: gl_job_look(job) ?: check_state(job);

	gl_format(job->gas.name, sizeof(job->gas.name), "%s",
		  gl_text_of(job->identity, "gas_name"));
	gl_format(job->gas.unit, sizeof(job->gas.unit), "%s",
		  gl_text_of(job->identity, "gas_unit"));
	job->gas.range = gaslink_field_number(gaslink_record_find(job->identity, "gas_range"));
	job->clean = gl_in_clean_air(&job->gas);

	return ret ?: job->procedure->plan(job) ?: check_reading(job);
}

int gaslink_job_plan(struct gaslink_job *job, const char **text)
{
	int ret;

	job->promised = false;
	ret = plan(job);
	job->promised = !ret && !job->waived;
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

	/* After an adjustment, only what the instrument or its reading shows is a failure. */
	return ret == -ENOLINK || job->working || (job->applied && ret != -EIO && ret != -ETIME) ?
	       "unknown" : "failed";
}

static void write_report(struct gaslink_job *job, const char *result, const char *message)
{
	struct gaslink_record *report = gl_record_new(&job->report);
	bool gas = job->kind != GASLINK_LOOP_TEST;

	gl_add_time(report, "time", time(NULL));
	gl_add_text(report, "model", job->dev->model->name);
	gl_add_text(report, "serial_number", gl_text_of(job->identity, "serial_number"));
	gl_add_text(report, "gas_name", job->gas.name);
	gl_add_text(report, "procedure", procedure_names[job->kind]);
	gl_add_real(report, "level", job->level, gas ? job->gas.unit : "mA", 0);
	gl_add_real(report, "before", job->before, gas ? job->gas.unit : "mA", 0);
	gl_add_real(report, "after", job->after, gas ? job->gas.unit : "mA", 0);
	gl_add_text(report, "result", result);
	gl_add_text(report, "message", message);
}

static int check_sound(struct gaslink_job *job)
{
	job->passed = gaslink_reading_state(job->reading) != GASLINK_STATE_FAULT;

	return job->passed ? 0 : gl_job_fail_state(job, "ended in a fault");
}

/* A job that has not passed says what it has changed all the same. */
static int tell_changes(struct gaslink_job *job, int ret)
{
	if (!ret || job->passed)
		return ret;

	if (job->new_level)
		ret = gl_reword(ret, "%s; its calibration level was changed", gaslink_error());
	if (job->applied)
		ret = gl_reword(ret, "%s; it had reported its %s as done", gaslink_error(),
				job->applied);
	if (job->working)
		ret = gl_reword(ret,
				"%s; it was at an adjustment and may have finished it, so check its reading",
				gaslink_error());

	return ret;
}

/* After a failure too the gas is cleared first, so that no false alarm follows the inhibit. */
static int run_and_clear(struct gaslink_job *job)
{
	int ret = job->procedure->run(job);
	struct gl_error first = gl_last_error;

	job->passed |= !ret;
	if (job->unchecked)
		gl_job_note(job, " The gas could not be checked beforehand.");
	if (!job->gassed || ret == -ECANCELED || ret == -ETIME)
		return ret;
	if (!ret)
		return gl_job_clear(job) ?: check_sound(job);

	if (job->working)
		gl_job_sit_out(job);
	gl_job_clear(job);
	gl_last_error = first;

	return ret;
}

int gaslink_job_run(struct gaslink_job *job, gaslink_progress_fn progress, void *context)
{
	const char *result;
	int ret;

	if (job->report)
		return gl_fail(EINVAL, "this job has already run");

	job->progress = progress;
	job->context = context;
	job->before = NAN;
	job->after = NAN;

	ret = plan(job);
	if (!ret && job->cancelled)
		ret = gl_fail(ECANCELED, "cancelled");
	result = result_name(job, ret);
	if (!ret) {
		ret = gl_unlock(job->dev) ?: run_and_clear(job);
		result = result_name(job, ret);
		ret = tell_changes(job, ret);
		ret = gl_relock(job->dev, gl_job_give_back(job, ret == -ETIME ? -EIO : ret));
	}
	if (job->aborted) {
		result = "unknown";
		ret = gl_reword(ret ?: -ENOLINK,
				"%s%sit was aborted before the gas had cleared, and may not have kept its calibration",
				ret ? gaslink_error() : "", ret ? "; " : "");
	}

	write_report(job, result, ret ? gaslink_error() : job->note + strspn(job->note, " "));
	return ret;
}

void gaslink_job_cancel(struct gaslink_job *job)
{
	job->cancelled = true;
}

const struct gaslink_record *gaslink_job_report(const struct gaslink_job *job)
{
	return job->report;
}
