// SPDX-License-Identifier: BSD-2-Clause
/* Crestline 7911: its guided procedures. It has no outputs to inhibit. */

#include "instruments.h"

/* In the status byte of each reply */
#define ZERO_REQUESTED		BIT(1)
/* In signal_status */
#define LOW_SIGNALS		GENMASK(6, 2)
/* In span_status */
#define O2_SPAN_FAILED		BIT(5)

#define ZERO_CHANNEL		2
#define AIR_O2			20.9
#define O2_MARGIN		0.5

/* In a span, each level is a word after the mask byte. */
#define SPAN_GAS(i, s, u, most)	.flags = GASLINK_OPTIONAL, GL_SCALED(1 + 2 * (i), 2, s), \
				.unit = (u), GL_RANGE(0, most)

const struct gaslink_param gl_7911_options[] = {
	GL_TOLERANCE_OPTION,
	{ "hexane", "hexane in the test gas", SPAN_GAS(0, 1, "ppm", 2000) },
	{ "propane", "propane in the test gas", SPAN_GAS(1, 1, "ppm", 30000) },
	{ "co2", "carbon dioxide in the test gas", SPAN_GAS(2, 0.01, "%vol", 20) },
	{ "co", "carbon monoxide in the test gas", SPAN_GAS(3, 0.001, "%vol", 15) },
	{ "no", "nitric oxide in the test gas", SPAN_GAS(4, 1, "ppm", 5000) },
	{}
};

static const struct gaslink_param *const gases = GL_7911_SPAN_GASES;

/* Each gas's bit in span_status */
static const u8 span_failed[GL_7911_GASES] = { BIT(0), BIT(1), BIT(3), BIT(2), BIT(4) };

static double level_of(const struct gaslink_job *job, size_t gas)
{
	return gl_job_number(job, gases[gas].name, 0);
}

static void follow_gas(struct gaslink_job *job, size_t gas)
{
	job->channel = gases[gas].name;
	job->level = level_of(job, gas);
	job->gas.range = gases[gas].max;
	gl_format(job->gas.name, sizeof(job->gas.name), "%s", gases[gas].name);
	gl_format(job->gas.unit, sizeof(job->gas.unit), "%s", gases[gas].unit);
}

/* Takes @step for each gas of the job, and ends at the first, which the report shows. */
static int each_gas(struct gaslink_job *job, int (*step)(struct gaslink_job *job))
{
	int ret = 0;

	for (size_t gas = GL_7911_GASES; gas-- && !ret;) {
		if (job->kind == GASLINK_ZERO || level_of(job, gas) > 0) {
			follow_gas(job, gas);
			ret = step(job);
		}
	}
	if (job->kind == GASLINK_ZERO)
		follow_gas(job, ZERO_CHANNEL);

	return ret;
}

static int await(struct gaslink_job *job)
{
	return job->level > 0 ? gl_job_settle(job, GL_TEST_GAS) : gl_job_await(job, 0);
}

static int confirm(struct gaslink_job *job)
{
	return gl_job_confirm(job, job->level > 0 ? GL_TEST_GAS : 0);
}

/* One gas may have changed while another was awaited, so the last reading must suit all. */
static int prepare(struct gaslink_job *job, const char *text)
{
	return gl_job_apply(job) ?: each_gas(job, await) ?:
	       gl_job_tick(job, GASLINK_STEP_PROGRESS, text, -1) ?: each_gas(job, confirm);
}

static int plan_zero(struct gaslink_job *job)
{
	follow_gas(job, ZERO_CHANNEL);
	gl_format(job->apply, sizeof(job->apply), "Apply room air.");
	gl_job_say(job,
		   "You need room air: it becomes the zero of each gas, and 20.9 %% of oxygen.");

	return 0;
}

static int verify_room_air(struct gaslink_job *job)
{
	int ret;

	job->channel = "o2";
	job->level = AIR_O2;
	ret = gl_job_verify(job, O2_MARGIN) ?: each_gas(job, gl_job_verify_gas);
	follow_gas(job, ZERO_CHANNEL);

	return ret ?: gl_job_verify_gas(job);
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

	return gl_job_verdict(job, ret) ?: verify_room_air(job);
}

static int plan_gases(struct gaslink_job *job)
{
	char list[GL_SENTENCE] = "";

	for (size_t gas = 0; gas < GL_7911_GASES; gas++) {
		if (!(level_of(job, gas) > 0))
			continue;
		if (!*list)
			follow_gas(job, gas);
		gl_append(list, sizeof(list), "%s%g %s %s", *list ? ", " : "", level_of(job, gas),
			  gases[gas].unit, gases[gas].name);
	}
	if (!*list)
		return gl_fail(EINVAL,
			       "give the level of at least one of hexane, propane, co2, co and no");

	gl_format(job->apply, sizeof(job->apply), "Apply %s.", list);
	gl_job_say(job, "You need test gas of %s. Zero the bench first, if it asks for that.",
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
		levels[gas] = gl_job_text(job, gases[gas].name, "0");
		mine |= level_of(job, gas) > 0 ? span_failed[gas] : 0;
	}

	ret = prepare(job, "Calibrating, for up to 20 s.") ?:
	      gaslink_do(job->dev, "span", levels, GL_7911_GASES, GASLINK_CONFIRMED, NULL);
	job->working = !ret || ret == -ENOLINK;
	ret = ret ?: gl_get_value(job->dev, "span_status", &status);
	if (ret)
		return ret;

	/* Each gas is spanned by itself. */
	if (mine & ~(u32)status.field.number)
		job->applied = "span of the other gases";
	if ((u32)status.field.number & mine)
		ret = gl_fail(EIO, "the bench did not take the span: %s", status.text);

	return gl_job_verdict(job, ret) ?: each_gas(job, gl_job_verify_gas);
}

static int run_bump(struct gaslink_job *job)
{
	return gl_job_apply(job) ?: each_gas(job, gl_job_compare);
}

const struct gl_procedure gl_7911_zero = {
	.when_warming = true, .plan = plan_zero, .run = run_zero,
};

const struct gl_procedure gl_7911_calibrate = {
	.options = gl_7911_options, .plan = plan_gases, .run = run_span,
};

const struct gl_procedure gl_7911_bump = {
	.options = gl_7911_options, .plan = plan_gases, .run = run_bump,
};
