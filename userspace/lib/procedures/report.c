// SPDX-License-Identifier: BSD-2-Clause
/* What a job tells programs: before its run what it will do, and afterwards what it did. */

#include "job.h"

#define MAX_REPORTED_POINTS	400

const char *gl_procedure_name(enum gaslink_procedure procedure)
{
	static const char *const names[GL_PROCEDURES] = {
		[GASLINK_ZERO] = "zero",
		[GASLINK_CALIBRATE] = "calibrate",
		[GASLINK_BUMP] = "bump",
		[GASLINK_LOOP_TEST] = "loop_test",
	};

	return names[procedure];
}

static const char *left_name(const struct gaslink_job *job)
{
	if (job->miscalibrated)
		return "miscalibrated";
	if (!job->applied && !job->working)
		return "unchanged";

	return job->proved && !job->working && !job->aborted ? "adjusted" : "unproved";
}

static void add_words(struct gaslink_record *record, const char *name, const char *words)
{
	gl_add_text(record, name, words + strspn(words, " "));
}

static void add_readings(struct gaslink_record *record, const struct gl_job_gas *gas)
{
	gl_add_real(record, "level", gas->level, *gas->level_unit ? gas->level_unit : gas->unit, 0);
	gl_add_real(record, "before", gas->before, gas->unit, 0);
	gl_add_real(record, "after", gas->after, gas->unit, 0);
}

static double elapsed(const struct gaslink_job *job, u64 time)
{
	return job->started ? round(100 * gl_seconds(job->started, time)) / 100 : NAN;
}

static void add_summary(const struct gaslink_job *job, struct gaslink_record **chain,
			const char *result, const char *message)
{
	static const struct gl_job_gas none = {
		.level = NAN, .before = NAN, .after = NAN, .response_time = NAN,
	};
	const struct gl_job_gas *gas = job->gases ? job->gas : &none;
	struct gaslink_record *record = gl_record_new(chain);
	char widened[GL_SENTENCE];

	gl_add_time(record, "time", time(NULL));
	gl_add_text(record, "model", job->dev->model->name);
	gl_add_text(record, "serial_number", gl_text_of(job->identity, "serial_number"));
	gl_add_text(record, "gas_name", gas->name);
	gl_add_text(record, "procedure", gl_procedure_name(job->kind));
	add_readings(record, gas);
	gl_add_text(record, "result", result);
	add_words(record, "message", message);

	gl_job_list_widened(job, widened, sizeof(widened));
	gl_add_real(record, "duration", elapsed(job, gl_now()), "s", 0);
	gl_add_real(record, "response_time", gas->response_time, "s", 0);
	add_words(record, "widened", widened);
	gl_add_text(record, "left", left_name(job));
	add_words(record, "left_on", job->left_on);
}

static void add_gases(struct gaslink_job *job, struct gaslink_record **chain)
{
	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
		struct gaslink_record *record = gl_record_new(chain);

		gl_add_text(record, "kind", "gas");
		gl_add_text(record, "gas_name", gas->name);
		gl_add_text(record, "channel", gas->channel);
		add_readings(record, gas);
		gl_add_real(record, "accept_low", gas->accept.low, gas->unit, 0);
		gl_add_real(record, "accept_high", gas->accept.high, gas->unit, 0);
		gl_add_real(record, "pass_low", gas->pass.low, gas->unit, 0);
		gl_add_real(record, "pass_high", gas->pass.high, gas->unit, 0);
		gl_add_real(record, "response_time", gas->response_time, "s", 0);
	}
}

/* A long run is thinned to points at equal intervals, and its last point. */
static void add_points(struct gaslink_job *job, struct gaslink_record **chain)
{
	static const char *const stages[] = {
		[GL_STAGE_PREPARE] = "prepare", [GL_STAGE_GAS] = "gas",
		[GL_STAGE_ADJUST] = "adjust", [GL_STAGE_CHECK] = "check",
		[GL_STAGE_CLEAR] = "clear",
	};
	u64 spacing = (job->read_at - job->trace->time) / (MAX_REPORTED_POINTS - 2) + 1, next = 0;

	for (size_t i = 0; i < job->points; i++) {
		const struct gl_point *point = &job->trace[i];
		u64 part = (point->time - job->trace->time) / spacing;
		struct gaslink_record *record;

		if (job->points > MAX_REPORTED_POINTS && part < next && i + 1 < job->points)
			continue;

		next = part + 1;
		record = gl_record_new(chain);
		gl_add_text(record, "kind", "point");
		gl_add_real(record, "elapsed", elapsed(job, point->time), "s", 0);
		gl_add_text(record, "step", stages[point->stage]);
		for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++)
			gl_add_real(record, gas->channel, point->value[gas - job->gas], gas->unit,
				    0);
	}
}

void gl_job_write_report(struct gaslink_job *job, const char *result, const char *message)
{
	add_summary(job, &job->report, result, message);
	add_gases(job, &job->report);
	add_points(job, &job->report);
}

static void add_undo(struct gaslink_record **chain, const char *name, const char *text,
		     bool setting, const char *what, const char *argument)
{
	struct gaslink_record *record = gl_record_new(chain);

	gl_add_text(record, "name", name);
	gl_add_text(record, "text", text);
	gl_add_text(record, setting ? "setting" : "action", what);
	gl_add_text(record, setting ? "value" : "argument", argument);
}

static int write_undo(struct gaslink_job *job)
{
	struct gaslink_record *chain = NULL;
	char level[GL_NUMBER_SIZE];

	for (size_t i = GL_MAX_OVERRIDES; i--;) {
		const struct gl_override *override = job->planned[i];

		if (override)
			add_undo(&chain, override->name, override->what, false, override->end,
				 override->off ?: "");
	}

	gl_format(level, sizeof(level), "%.10g", job->old_level);
	if (!isnan(job->old_level))
		add_undo(&chain, "calibration_level", "the calibration level may have been changed",
			 true, "calibration_level", level);
	if (job->dev->has_password && gl_param(job->dev, "lock"))
		add_undo(&chain, "unlock", "the instrument may still be unlocked", false, "lock",
			 "");

	return chain ? gl_record_finish(chain, 0, &job->undo) : 0;
}

int gl_job_write_preview(struct gaslink_job *job)
{
	struct gaslink_record *chain = NULL;

	add_summary(job, &chain, "unknown", "");
	add_gases(job, &chain);

	return gl_record_finish(chain, 0, &job->preview) ?: write_undo(job);
}

const struct gaslink_record *gaslink_job_preview(const struct gaslink_job *job)
{
	return job->preview;
}

const struct gaslink_record *gaslink_job_undo(const struct gaslink_job *job)
{
	return job->undo;
}

const struct gaslink_record *gaslink_job_report(const struct gaslink_job *job)
{
	return job->report;
}
