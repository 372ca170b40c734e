// SPDX-License-Identifier: BSD-2-Clause
/* A job's options, and the test gas that follows from them. */

#include "job.h"

static const struct gaslink_param common_options[] = {
	{ "timeout", "the longest that one step may take; 600 by default", GASLINK_OPTIONAL,
	  GL_UINT(0, 2), .unit = "s", GL_RANGE(1, 7200) },
	{ "clear_timeout", "how long to wait for the gas to clear; 300 by default",
	  GASLINK_OPTIONAL, GL_UINT(0, 2), .unit = "s", GL_RANGE(0, 7200) },
	{ "settle", "how long the reading must be steady; 5 by default", GASLINK_OPTIONAL,
	  GL_UINT(0, 2), .unit = "s", GL_RANGE(0, 600) },
	{}
};

const struct gaslink_param *gaslink_job_option(const struct gaslink_job *job, size_t index)
{
	for (const struct gaslink_param *own = job->procedure->options; own && own->name; own++)
		if (!index--)
			return own;

	return gl_list_at(common_options, index);
}

int gaslink_job_set(struct gaslink_job *job, const char *name, const char *value)
{
	struct gl_nearest nearest = { .typed = name };
	const struct gaslink_param *option;

	for (size_t i = 0; (option = gaslink_job_option(job, i)); i++) {
		struct gl_image image = {};
		int ret;

		if (!gl_nearest_try(&nearest, option->name))
			continue;

		ret = gl_encode(option, value, &image);
		if (!ret)
			gl_decode(option, &image, &job->options[i]);
		return ret;
	}

	return gl_fail_unknown(ENOENT, &nearest, "option");
}

static const struct gaslink_field *given(const struct gaslink_job *job, const char *option)
{
	for (size_t i = 0; i < GL_MAX_OPTIONS; i++)
		if (job->options[i].field.name && !strcmp(job->options[i].field.name, option))
			return &job->options[i].field;

	return NULL;
}

double gl_job_number(const struct gaslink_job *job, const char *option, double otherwise)
{
	const struct gaslink_field *field = given(job, option);

	return field ? field->number : otherwise;
}

const char *gl_job_text(const struct gaslink_job *job, const char *option, const char *otherwise)
{
	return gaslink_field_text(given(job, option)) ?: otherwise;
}

/* Takes the test gas from the options, or else the @usual one. */
int gl_job_plan_level(struct gaslink_job *job, double usual)
{
	const struct gl_gas *gas = &job->gas;

	job->level = gl_job_number(job, "level", usual);
	if (!(job->level > 0))
		return gl_fail(EINVAL, "the instrument has no calibration level; give the level");
	if (job->level > gas->range)
		return gl_fail(EINVAL, "level: %g is above the instrument's range of %g %s",
			       job->level, gas->range, gas->unit);
	if (job->kind == GASLINK_BUMP && job->clean > 0 &&
	    fabs(job->level - job->clean) <= GL_NOISE * gas->range)
		return gl_fail(EINVAL, "level: %g %s cannot be told from clean air", job->level,
			       gas->unit);

	gl_format(job->apply, sizeof(job->apply), "Apply %g %s %s.", job->level, gas->unit,
		  gas->name);
	gl_job_say(job, "You need test gas of %g %s %s. ", job->level, gas->unit, gas->name);

	return 0;
}

void gl_job_plan_zero(struct gaslink_job *job)
{
	const char *gas = job->clean > 0 ? "nitrogen" : "clean air";

	job->level = 0;
	gl_format(job->apply, sizeof(job->apply), "Apply %s.", gas);
	gl_job_say(job, "You need %s: what the sensor then sees becomes its zero. ", gas);
}
