// SPDX-License-Identifier: BSD-2-Clause
/* Crestline 7911: its guided procedures. It has no outputs to inhibit. */

#include "instruments.h"

/* In the status byte of each reply */
#define ZERO_REQUESTED		BIT(1)
/* In signal_status */
#define LOW_SIGNALS		GENMASK(6, 2)
/* In span_status */
#define O2_SPAN_FAILED		BIT(5)

#define O2_RANGE		25
#define O2_STEP			0.01
/* The ranges are wide: this fraction of the CO range is still 3000 ppm. */
#define ZERO_LIMIT		0.02

enum { HEXANE, PROPANE, CO2, CO, NO };

/* In a span, each level is a word after the mask byte. */
#define SPAN_GAS(i, s, u, most)	.flags = GASLINK_OPTIONAL, GL_SCALED(1 + 2 * (i), 2, s), \
				.unit = (u), GL_RANGE(0, most)

const struct gaslink_param gl_7911_gases[] = {
	{ "hexane", "hexane in the test gas", SPAN_GAS(HEXANE, 1, "ppm", 2000) },
	{ "propane", "propane in the test gas", SPAN_GAS(PROPANE, 1, "ppm", 30000) },
	{ "co2", "carbon dioxide in the test gas", SPAN_GAS(CO2, 0.01, "%vol", 20) },
	{ "co", "carbon monoxide in the test gas", SPAN_GAS(CO, 0.001, "%vol", 15) },
	{ "no", "nitric oxide in the test gas", SPAN_GAS(NO, 1, "ppm", 5000) },
	{}
};

/* Each gas's bit in span_status */
static const u8 span_failed[GL_7911_GASES] = { BIT(0), BIT(1), BIT(3), BIT(2), BIT(4) };

static double level_of(const struct gaslink_job *job, size_t gas)
{
	return gl_job_number(job, gl_7911_gases[gas].name, 0);
}

static struct gl_job_gas *add_gas(struct gaslink_job *job, const struct gaslink_param *row)
{
	struct gl_gas gas = { .range = row->max };
	struct gl_job_gas *added;

	gl_format(gas.name, sizeof(gas.name), "%s", row->name);
	gl_format(gas.unit, sizeof(gas.unit), "%s", row->unit);
	added = gl_job_add_gas(job, &gas, row->name);
	added->step = row->step;
	added->zero_limit = ZERO_LIMIT;
	/* The bench takes the carbon dioxide of room air for zero. */
	added->clean = added->oxygen ? added->clean : 0;
	added->level = added->clean;

	return added;
}

/* The caller's function runs once more, and may take long, so the gases are checked after it. */
static int prepare(struct gaslink_job *job, const char *text)
{
	return gl_job_apply(job, GL_TEST_GAS) ?:
	       gl_job_tick(job, GASLINK_STEP_PROGRESS, text, -1) ?: gl_job_settle(job, GL_TEST_GAS);
}

/* The sensor of nitric oxide is an option, and its channel has no value without it. */
static bool lacks_no_sensor(const struct gaslink_job *job)
{
	const struct gaslink_record *channels = gaslink_reading_channels(job->reading);

	return gaslink_field_error(gaslink_record_find(channels, "no")) &&
	       !gaslink_field_error(gaslink_record_find(channels, "co2"));
}

static int plan_zero(struct gaslink_job *job)
{
	static const u8 order[] = { CO2, CO, HEXANE, PROPANE, NO };

	for (size_t i = 0; i < ARRAY_SIZE(order); i++)
		if (order[i] != NO || !lacks_no_sensor(job))
			add_gas(job, &gl_7911_gases[order[i]]);
	add_gas(job, GL_LIST({ "o2", .unit = "%vol", .step = O2_STEP, .max = O2_RANGE }));

	gl_format(job->apply, sizeof(job->apply), "Apply room air.");
	gl_job_say(job,
		   "You need room air, which the bench will take as 20.9 %% oxygen and as zero for the other gases.");

	return 0;
}

/* A zero that was refused gets the usual reply. */
static int run_zero(struct gaslink_job *job)
{
	struct gl_value status;
	u32 spans;
	int ret;

	ret = prepare(job, "Zeroing, for up to 15 s.") ?: gl_job_start(job, "zero", NULL) ?:
	      gl_get_bits(job->dev, "span_status", &spans) ?:
	      gl_get_value(job->dev, "signal_status", &status);
	if (ret)
		return ret;

	if (job->dev->xfer.status & ZERO_REQUESTED || (u32)status.field.number & LOW_SIGNALS)
		ret = gl_fail(EIO, "the bench did not take the zero%s%s", *status.text ? ": " : "",
			      status.text);
	else if (spans & O2_SPAN_FAILED)
		ret = gl_fail(EIO, "the bench did not take the zero: o2_span_failed");

	return gl_job_ended(job, ret) ?: gl_job_verify(job);
}

static int plan_gases(struct gaslink_job *job)
{
	char list[GL_SENTENCE] = "";

	for (size_t i = 0; i < GL_7911_GASES; i++) {
		struct gl_job_gas *gas;

		if (!(level_of(job, i) > 0))
			continue;

		gas = add_gas(job, &gl_7911_gases[i]);
		gas->level = level_of(job, i);
		gl_append(list, sizeof(list), "%s%g %s %s", *list ? ", " : "", gas->level,
			  gas->unit, gas->name);
	}
	if (!*list)
		return gl_fail(EINVAL,
			       "give the level of at least one of hexane, propane, co2, co and no");

	gl_format(job->apply, sizeof(job->apply), "Apply %s.", list);
	gl_job_say(job,
		   "You need test gas of %s. If the bench reports zero_requested, zero it first.",
		   list);

	return 0;
}

static int run_span(struct gaslink_job *job)
{
	const char *levels[GL_7911_GASES];
	struct gl_value status;
	u32 mine = 0;
	int ret;

	for (size_t gas = 0; gas < GL_7911_GASES; gas++) {
		levels[gas] = gl_job_text(job, gl_7911_gases[gas].name, "0");
		mine |= level_of(job, gas) > 0 ? span_failed[gas] : 0;
	}

	ret = prepare(job, "Calibrating, for up to 20 s.") ?:
	      gl_job_began(job, gaslink_do(job->dev, "span", levels, GL_7911_GASES,
					   GASLINK_CONFIRMED, NULL)) ?:
	      gl_get_value(job->dev, "span_status", &status);
	if (ret)
		return ret;

	/* Each gas is spanned by itself. */
	if (mine & ~(u32)status.field.number)
		job->applied = "span of the other gases";
	if ((u32)status.field.number & mine)
		ret = gl_fail(EIO, "the bench did not take the span: %s", status.text);

	return gl_job_ended(job, ret) ?: gl_job_verify(job);
}

const struct gl_procedure gl_7911_zero = {
	.options = GL_LIST(GL_MAX_CORRECTION_OPTION),
	.limits = gl_zero_limits,
	.when_warming = true,
	.plan = plan_zero,
	.run = run_zero,
};

const struct gl_procedure gl_7911_calibrate = {
	.options = gl_7911_gases, .limits = gl_span_limits, .plan = plan_gases, .run = run_span,
};

const struct gl_procedure gl_7911_bump = {
	.options = gl_7911_gases, .limits = gl_bump_limits, .plan = plan_gases, .run = gl_job_bump,
};
