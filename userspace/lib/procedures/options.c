// SPDX-License-Identifier: BSD-2-Clause
/* A job's options, and the test gas that follows from them. */

#include "job.h"

/* The largest reading before a zero, as a fraction of the range; a model may change it */
#define ZERO_LIMIT	0.05
#define OPTION_LISTS	3

static const struct gaslink_param common_options[] = {
	{ "timeout", "time limit for one step; 600 by default", GASLINK_OPTIONAL,
	  GL_UINT(0, 2), .unit = "s", GL_RANGE(1, 7200) },
	{ "clear_timeout", "how long to wait for the gas to clear; 300 by default",
	  GASLINK_OPTIONAL, GL_UINT(0, 2), .unit = "s", GL_RANGE(0, 7200) },
	{ "settle", "minimum time to observe the reading; 5 by default",
	  GASLINK_OPTIONAL, GL_UINT(0, 2), .unit = "s", GL_RANGE(0, 600) },
	{}
};

#define STABILITY_OPTION \
	GL_PERCENT_OPTION("stability", "largest remaining change in a steady reading")
#define TOLERANCE_OPTION(usual) \
	{ "tolerance", "how far the reading may be from the test gas; " usual " by default", \
	  GASLINK_OPTIONAL, GL_UINT(0, 1), .unit = "%", GL_RANGE(1, 100) }
#define BLIND_OPTION \
	{ "blind", "adjust even with no reading to check the gas against", GASLINK_OPTIONAL, \
	  GL_BOOL(0, 1) }

const struct gaslink_param gl_zero_limits[] = {
	GL_MAX_ZERO_OPTION, STABILITY_OPTION, BLIND_OPTION, {}
};

const struct gaslink_param gl_span_limits[] = {
	TOLERANCE_OPTION("5"), GL_MAX_CORRECTION_OPTION, STABILITY_OPTION, BLIND_OPTION, {}
};

const struct gaslink_param gl_bump_limits[] = { TOLERANCE_OPTION("20"), STABILITY_OPTION, {} };

const struct gaslink_param *gaslink_job_option(const struct gaslink_job *job, size_t index)
{
	const struct gaslink_param *const lists[OPTION_LISTS] = {
		job->procedure->options, job->procedure->limits, common_options,
	};

	for (size_t i = 0; i < OPTION_LISTS; i++)
		for (const struct gaslink_param *row = lists[i]; row && row->name; row++)
			if (!index--)
				return row;

	return NULL;
}

int gaslink_job_set(struct gaslink_job *job, const char *name, const char *value)
{
	struct gl_nearest nearest = { .typed = name };
	const struct gaslink_param *option;

	for (size_t i = 0; (option = gaslink_job_option(job, i)); i++) {
		struct gl_value *kept = &job->options[i];
		struct gl_image image = {};
		int ret;

		if (!gl_nearest_try(&nearest, option->name))
			continue;

		/* A level with a unit is converted by the plan, which knows the gas's unit. */
		if (gl_needs_unit(option, value)) {
			gl_decode(option, &image, kept);
			gl_format(kept->text, sizeof(kept->text), "%s", value);
			kept->field.error = 0;
			return 0;
		}

		ret = gl_encode(option, value, &image);
		if (!ret)
			gl_decode(option, &image, kept);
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

/* Adds a gas to the job. @channel is the label of the channel that measures it. */
struct gl_job_gas *gl_job_add_gas(struct gaslink_job *job, const struct gl_gas *gas,
				  const char *channel)
{
	struct gl_job_gas *new = &job->gas[job->gases++];

	*new = (struct gl_job_gas) {
		.oxygen = gaslink_core_substance(gas->name) == GL_O2,
		.range = gas->range,
		.step = min_t(double, gas->range / 100, 1),
		.zero_limit = ZERO_LIMIT,
		.clean = gl_in_clean_air(gas),
		.level = NAN, .before = NAN, .after = NAN, .response_time = NAN,
		.accept = { NAN, NAN }, .pass = { NAN, NAN },
	};
	gl_format(new->name, sizeof(new->name), "%s", gas->name);
	gl_format(new->unit, sizeof(new->unit), "%s", gas->unit);
	gl_format(new->channel, sizeof(new->channel), "%s", channel);

	return new;
}

/* Takes the level of the test gas from the options. The default is @usual. */
int gl_job_plan_level(struct gaslink_job *job, double usual)
{
	struct gl_job_gas *gas = job->gas;
	const char *unit = *gas->level_unit ? gas->level_unit : gas->unit;
	const char *typed = gl_job_text(job, "level", NULL);

	gas->level = usual;
	if (typed && gaslink_parse_number(typed, unit, &gas->level) < 0)
		return gl_reword(-EINVAL, "level: %s", gaslink_error());
	if (typed && !(gas->level > 0))
		return gl_fail(EINVAL, "level: %s is not above 0", typed);
	if (!(gas->level > 0))
		return gl_fail(EINVAL, "the instrument has no calibration level; give the level");
	if (gas->level > gas->range && !*gas->level_unit)
		return gl_fail(EINVAL, "level: %g is above the instrument's range of %g %s",
			       gas->level, gas->range, unit);
	if (gas->clean > 0 && fabs(gas->level - gas->clean) <= GL_NOISE * gas->range &&
	    (job->kind == GASLINK_BUMP || !gas->oxygen))
		return gl_fail(EINVAL, "level: %g %s is too close to clean air", gas->level,
			       unit);

	gl_format(job->apply, sizeof(job->apply), "Apply %g %s %s.", gas->level, unit, gas->name);
	gl_job_say(job, "You need test gas of %g %s %s. ", gas->level, unit, gas->name);

	return 0;
}

void gl_job_plan_zero(struct gaslink_job *job)
{
	const char *gas = job->gas->clean > 0 ? "nitrogen" : "clean air";

	job->gas->level = 0;
	gl_format(job->apply, sizeof(job->apply), "Apply %s.", gas);
	gl_job_say(job, "You need %s, which the instrument will take as zero. ", gas);
}
