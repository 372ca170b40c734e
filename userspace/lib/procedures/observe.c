// SPDX-License-Identifier: BSD-2-Clause
/* The reading that a job follows, its conditions, and what it means if it has no value. */

#include "job.h"

#define TICK_MS		500
#define MAX_OFFLINE	3
/* No check uses an older reading. */
#define STALE_MS	1000

#define BUSY		"the instrument is busy with another procedure"

static const struct gaslink_field *channel(const struct gaslink_job *job,
					   const struct gl_job_gas *gas)
{
	return job->reading ? gaslink_record_find(gaslink_reading_channels(job->reading),
						  gas->channel) : NULL;
}

/* NaN while the instrument gives no measurement in a unit that suits the gas. */
double gl_job_value(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	const struct gaslink_field *field = channel(job, gas);

	return gaslink_field_number(field) * gl_unit_factor(gaslink_field_unit(field), gas->unit);
}

bool gl_job_has_values(const struct gaslink_job *job)
{
	for (size_t i = 0; i < job->gases; i++)
		if (isnan(gl_job_value(job, &job->gas[i])))
			return false;

	return true;
}

static bool has_any(const char *name, const char *const *parts)
{
	while (*parts && !strstr(name, *parts))
		parts++;

	return *parts;
}

static bool has_conditions(const struct gaslink_job *job, const char *const *parts)
{
	const char *name;

	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++)
		if (has_any(name, parts))
			return true;

	return false;
}

#define PARTS(...)	((const char *const []) { __VA_ARGS__, NULL })

/* Does the instrument have a fault that only another zero or calibration clears? */
bool gl_job_needs_adjusting(const struct gaslink_job *job)
{
	return has_conditions(job, PARTS("zero_error", "span_error", "zero_failed",
					 "calibration_failed", "calibration_timeout",
					 "gas_check_timeout", "negative_reading", "_signal_low"));
}

/* Does the instrument's own state explain the missing value, as opposed to a bad reply? */
bool gl_job_knows_cause(const struct gaslink_job *job)
{
	enum gaslink_state state = gaslink_reading_state(job->reading);
	const char *name;

	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++)
		if (!strcmp(name, "no_value") || !strcmp(name, "request_refused") ||
		    !strcmp(name, "busy"))
			return false;

	return state == GASLINK_STATE_FAULT || state == GASLINK_STATE_WARMING_UP ||
	       (state == GASLINK_STATE_MAINTENANCE && job->blind) || gl_job_needs_adjusting(job);
}

/* A reading that is merely missing is not proof that an adjustment has failed. */
int gl_job_fail_state(struct gaslink_job *job, const char *what)
{
	char conditions[GL_SENTENCE] = "";
	const char *name;

	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++)
		gl_append(conditions, sizeof(conditions), " %s", name);
	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++)
		if (!*conditions && isnan(gl_job_value(job, gas)))
			gl_append(conditions, sizeof(conditions), " %s has no value", gas->channel);

	return gl_fail(job->applied && !gl_job_knows_cause(job) ? ENOLINK : EIO,
		       "the instrument %s%s%s", what, *conditions ? ":" : "", conditions);
}

/* A killed run may have left the instrument busy, so the message names the action to end that. */
int gl_job_fail_busy(const struct gaslink_job *job)
{
	static const struct { const char *condition, *action, *argument; } ends[] = {
		{ "", "abort", "" },
		{ "inhibited", "inhibit", " off" },
		{ "relay_test", "relay_test", " off" },
		{ "ramp_mode", "fixed_current", " 0" },
		{ "output_held", "fixed_current", " 0" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(ends); i++)
		if (gl_param(job->dev, ends[i].action) &&
		    has_conditions(job, PARTS(ends[i].condition)))
			return gl_fail(EBUSY,
				       BUSY "; if nobody is working on it, run gasctl do %s%s",
				       ends[i].action, ends[i].argument);

	if (has_conditions(job, PARTS("inhibited")))
		return gl_fail(EBUSY, "the instrument is inhibited; end the inhibit at its menu");

	return gl_fail(EBUSY, BUSY);
}

/* The condition's index in the model's table, or -1 for a condition that all models have. */
static int find_condition(const struct gaslink_model *model, const char *name)
{
	for (int i = 0; i < model->num_conditions && i <= UINT8_MAX; i++)
		if (model->conditions[i].name && !strcmp(name, model->conditions[i].name))
			return i;

	return -1;
}

/* Reminders, summaries of other bits, and what noise or the test gas raises, do not count. */
static bool is_problem(const struct gaslink_job *job, const struct gaslink_condition *condition)
{
	if (has_any(condition->name, PARTS("_due", "zero_requested", "concentration_out_of_range",
					   "malfunction", "loop_current_")))
		return false;
	if (job->kind == GASLINK_ZERO && !strcmp(condition->name, "calibration_required"))
		return false;

	return condition->class == GL_BROKEN || condition->class == GL_NEEDS_SERVICE ||
	       condition->class == GL_OFF_SPEC;
}

/* Fails if the instrument has reported a new problem since the adjustment began. */
int gl_job_check_conditions(struct gaslink_job *job)
{
	const struct gaslink_model *model = job->dev->model;
	char raised[GL_SENTENCE] = "";
	const char *name;

	if (!job->applied)
		return 0;

	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++) {
		int at = find_condition(model, name);

		if (at >= 0 && !job->old_conditions[at] &&
		    is_problem(job, &model->conditions[at]))
			gl_append(raised, sizeof(raised), " %s", name);
	}
	if (!*raised)
		return 0;

	job->passed = false;
	return gl_fail(EIO, "the instrument now reports:%s", raised);
}

static void remember(struct gaslink_job *job)
{
	double values[GL_MAX_GASES];
	const char *name;

	for (size_t i = 0; i < job->gases; i++)
		values[i] = gl_job_value(job, &job->gas[i]);
	gl_job_trace(job, values);

	if (job->working || job->applied)
		return;
	for (size_t i = 0; (name = gaslink_reading_condition(job->reading, i)); i++) {
		int at = find_condition(job->dev->model, name);

		if (at >= 0)
			job->old_conditions[at] = true;
	}
}

/* A trend begins anew with each stage; after an adjustment, with the next reading. */
void gl_job_enter(struct gaslink_job *job, enum gl_stage stage)
{
	job->stage = stage;
	job->epoch = job->read_at + (stage == GL_STAGE_CHECK);
	if (!job->points)
		remember(job);
}

int gl_job_read(struct gaslink_job *job)
{
	enum gaslink_state state;
	int ret;

	gaslink_reading_free(job->reading);
	ret = gl_read_fresh(job->dev, job->gases ? job->gas->channel : NULL, &job->reading);
	job->read_at = gl_now();
	if (ret)
		return ret;

	/* After a restart the instrument has lost the procedure, but reports no failure. */
	state = gaslink_reading_state(job->reading);
	if (state == GASLINK_STATE_WARMING_UP && job->warm)
		return gl_fail(EIO, "the instrument has restarted");

	if (job->points)
		remember(job);
	job->warm |= state == GASLINK_STATE_OK || state == GASLINK_STATE_MAINTENANCE;
	job->waived &= !gl_job_has_values(job);
	job->offline = state == GASLINK_STATE_OFFLINE ? job->offline + 1 : 0;

	return job->offline >= MAX_OFFLINE ? -ETIMEDOUT : 0;
}

/* The caller's function, or a request on a saturated line, may have taken long. */
int gl_job_refresh(struct gaslink_job *job)
{
	return gl_now() > job->read_at + GL_MS(STALE_MS) ? gl_job_read(job) : 0;
}

/* Takes a reading and tells the caller. Returns 1 if a question is still open. */
int gl_job_tick(struct gaslink_job *job, enum gaslink_step step, const char *text, int percent)
{
	enum gaslink_answer answer = GASLINK_GO;

	if (!job->cancelled)
		gl_sleep_until(job->next_tick);
	job->next_tick = gl_now() + GL_MS(TICK_MS);

	if (!job->cancelled) {
		int ret = gl_job_renew(job, gl_now()) ?: gl_job_read(job);

		if (ret)
			return ret;
		if (job->progress)
			answer = job->progress(job->context, step, text, percent,
					       channel(job, job->gas));
	}

	if (answer == GASLINK_STOP)
		job->cancelled = true;
	if (job->cancelled)
		return gl_fail(ECANCELED, "cancelled%s",
			       job->passed ? ", after the procedure had passed" : "");
	if (answer == GASLINK_WAIT && (step == GASLINK_STEP_APPLY || step == GASLINK_STEP_REMOVE))
		return 1;

	return gl_job_refresh(job);
}
