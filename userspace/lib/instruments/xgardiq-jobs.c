// SPDX-License-Identifier: BSD-2-Clause
/* Crowcon XgardIQ: its guided procedures. */

#include "hart.h"

#define READ_STATUS		48
/* Text that is taken for a float gives less than this, or a huge number. */
#define LEAST_LEVEL		0.01

/* The first byte of that command's reply */
#define STARTING		BIT(0)
#define OUTPUT_INHIBITED	BIT(3)
#define RAMP_MODE		BIT(4)
#define RELAYS_INHIBITED	BIT(5)

const struct gaslink_code gl_xgardiq_bumps[] = { { 1, "speedy" }, { 2, "smart" }, {} };
const struct gaslink_code gl_xgardiq_gases[] = {
	{ 0, "target" }, { 1, "cross1" }, { 2, "cross2" }, {}
};

/* A restart has ended whatever we had set. */
static int read_modes(struct gaslink_dev *dev)
{
	int ret = gl_request(dev, READ_STATUS, NULL, 0, GASLINK_XFER_READ);

	if (!ret && !dev->xfer.reply_len)
		return gl_fail(EBADMSG, "the reply to command %d is empty", READ_STATUS);

	return ret ?: dev->xfer.reply[0] & STARTING ? 0 : dev->xfer.reply[0];
}

static int is_inhibited(struct gaslink_dev *dev)
{
	int modes = read_modes(dev);
	u32 loop;

	if (modes < 0)
		return modes;
	if (modes & RELAYS_INHIBITED || !(modes & OUTPUT_INHIBITED))
		return !!(modes & RELAYS_INHIBITED);

	/* On a multidrop loop the output always counts as inhibited. */
	return gl_get_bits(dev, "loop_current_mode", &loop) ?: (int)loop;
}

static int is_fixed(struct gaslink_dev *dev)
{
	int modes = read_modes(dev);

	return modes < 0 ? modes : !!(modes & RAMP_MODE);
}

/* Gives the first two fields of the action's result. */
static int read_progress(struct gaslink_dev *dev, const char *action, double *first, double *second)
{
	struct gaslink_record *result;
	int ret = gaslink_do(dev, action, NULL, 0, 0, &result);

	*first = gaslink_field_number(gaslink_record_at(result, 0));
	*second = gaslink_field_number(gaslink_record_at(result, 1));
	gaslink_record_free(result);

	return ret;
}

static int is_bumping(struct gaslink_dev *dev)
{
	double state, left;
	int ret = read_progress(dev, "bump_progress", &state, &left);

	if (!ret && (state == BUMP_WAITING || state == BUMP_TESTING))
		return 1;

	return ret && !gl_refused(ret) ? ret : is_inhibited(dev);
}

static const struct gl_override inhibit = {
	"inhibit", "the outputs may still be inhibited, for up to 15 minutes", "inhibit", "inhibit",
	"off", .expires = true, .held = is_inhibited,
};

static const struct gl_override saver_off = {
	"pellistor_saver", "the pellistor saver may still be off, for up to 15 minutes",
	"pellistor_saver", "pellistor_saver", "on", .expires = true,
};

static const struct gl_override cross_gas = {
	"cross_gas", "the cross gas may still be selected for calibrations",
	"select_calibration_gas", "select_calibration_gas", "target",
};

static const struct gl_override bump = {
	"bump", "the bump test may still inhibit the outputs", "start_bump", "abort_bump",
	.held = is_bumping,
};

static int check_lock(struct gaslink_job *job)
{
	u32 locked = 0;
	int ret = job->dev->has_password ? 0 : gl_get_bits(job->dev, "locked", &locked);

	return locked ? gl_fail(EKEYREJECTED, "the instrument is locked, and needs its password") :
			ret;
}

static int read_cross_gas(struct gaslink_job *job, const char *cross, struct gl_gas *gas,
			  double *level)
{
	static const char *const parts[] = { "level", "name", "unit", "factor" };
	char text[ARRAY_SIZE(parts)][GL_ARG_SIZE];
	const char *const names[] = { "cross_gases", text[0], text[1], text[2], text[3] };
	struct gl_value values[ARRAY_SIZE(names)];
	int ret;

	for (size_t i = 0; i < ARRAY_SIZE(parts); i++)
		gl_format(text[i], sizeof(text[i]), "%s_%s", cross, parts[i]);
	ret = gl_get_values(job->dev, names, ARRAY_SIZE(names), values);
	if (values[0].field.number < gl_job_number(job, "gas", 0))
		return gl_fail(EINVAL, "gas: this sensor has no %s", cross);

	*level = values[1].field.number;
	gl_format(gas->name, sizeof(gas->name), "%s", values[2].text);
	gl_format(gas->unit, sizeof(gas->unit), "%s", values[3].text);
	gl_spell_unit(gas);

	/* The manual's offsets are garbled, so the values are checked for plausibility. */
	if (!ret && !(*level >= LEAST_LEVEL && *level <= GL_MAX_LEVEL && *gas->name && *gas->unit &&
		      values[4].field.number > 0))
		return gl_fail(EBADMSG, "gas: the instrument's data for %s are not valid", cross);

	return ret;
}

/* A calibration with a cross gas is at that gas's own level, whatever the request says. */
static int plan_cross_gas(struct gaslink_job *job, const char *cross)
{
	struct gl_job_gas *gas = job->gas;
	struct gl_gas other;
	double level = 0;
	int ret = read_cross_gas(job, cross, &other, &level);

	if (ret)
		return ret;

	gl_format(gas->name, sizeof(gas->name), "%s", other.name);
	if (strcmp(other.unit, gas->unit) != 0)
		gl_format(gas->level_unit, sizeof(gas->level_unit), "%s", other.unit);
	ret = gl_job_plan_level(job, level);
	if (ret || job->kind == GASLINK_BUMP)
		return ret;

	if (*gas->level_unit)
		return gl_fail(EOPNOTSUPP,
			       "gas: %s is in %s and the reading in %s, so the gas cannot be checked; calibrate at the instrument's menu",
			       cross, other.unit, gas->unit);
	if ((float)gas->level != (float)level)
		return gl_fail(EINVAL, "level: the instrument calibrates with %s only at %g %s",
			       gas->name,
			       level, gas->unit);

	return 0;
}

/* While a cross gas is selected, a calibration ignores its level. The selection cannot be read. */
static int choose_gas(struct gaslink_job *job)
{
	u32 count;
	int ret;

	if (gl_job_number(job, "gas", 0) > 0)
		return gl_job_override(job, &cross_gas, gl_job_text(job, "gas", ""), NULL);

	ret = gl_get_bits(job->dev, "cross_gases", &count);
	return ret || !count ? ret : gl_act(job->dev, "select_calibration_gas", "target", NULL);
}

/* The unsuppressed reading shows a small drift, and follows a cross calibration. */
static int plan_gas(struct gaslink_job *job)
{
	bool cross = gl_job_number(job, "gas", 0) > 0, lel = strstr(job->gas->channel, "_lel");
	double usual;
	int ret = 0;

	gl_format(job->gas->channel, sizeof(job->gas->channel), "gas_unsuppressed%s",
		  lel ? "_lel" : "");
	if (job->kind == GASLINK_ZERO)
		gl_job_plan_zero(job);
	else if (cross)
		ret = plan_cross_gas(job, gl_job_text(job, "gas", ""));
	else
		ret = gl_get_number(job->dev, "calibration_level", &usual) ?:
		      gl_job_plan_level(job, usual);

	gl_job_plan_override(job, job->kind == GASLINK_BUMP ? &bump : &inhibit);
	if (job->kind == GASLINK_CALIBRATE && cross)
		gl_job_plan_override(job, &cross_gas);
	if (!gl_job_number(job, "pellistor_saver", true))
		gl_job_plan_override(job, &saver_off);
	if (job->kind == GASLINK_CALIBRATE)
		gl_job_say(job, "The detector will be left with its target gas selected. ");
	gl_job_say(job,
		   "The loop and the relays will be inhibited during the procedure, and will not signal an alarm.");

	return ret ?: check_lock(job);
}

static int poll_adjustment(struct gaslink_job *job, struct gl_phase *phase)
{
	bool zero = job->kind == GASLINK_ZERO;
	double percent, state;
	int ret;

	ret = read_progress(job->dev, zero ? "zero_progress" : "calibration_progress", &percent,
			    &state);
	if (ret)
		return ret == -EREMOTEIO ? gl_job_ended(job, ret) : ret;

	phase->text = zero ? "Zeroing." : "Calibrating.";
	phase->percent = min_t(int, percent, 100);
	phase->done = state != IQ_RUNNING;
	if (state == IQ_NEEDS_CALIBRATION)
		gl_job_note(job, " The sensor now needs a calibration.");

	return 0;
}

/* After a restart the detector answers a poll as if the adjustment had succeeded. */
static int check_inhibit(struct gaslink_dev *dev)
{
	int ret = is_inhibited(dev);

	if (!ret)
		return gl_fail(EIO,
			       "the instrument is not inhibited as it should be, and may have restarted");

	return min_t(int, ret, 0);
}

static int run_adjustment(struct gaslink_job *job)
{
	bool zero = job->kind == GASLINK_ZERO;
	char level[GL_ARG_SIZE];
	int ret;

	ret = gl_job_override(job, &inhibit, "on", NULL) ?: check_inhibit(job->dev) ?:
	      (zero ? 0 : choose_gas(job));
	if (!ret && !gl_job_number(job, "pellistor_saver", true))
		ret = gl_job_override(job, &saver_off, "off", NULL);

	gl_format(level, sizeof(level), "%.10g", job->gas->level);
	ret = ret ?: gl_job_apply(job, GL_TEST_GAS) ?:
	      gl_job_start(job, zero ? "start_zero" : "start_calibration", zero ? NULL : level);
	if (ret)
		return ret;

	if (job->dev->xfer.code == IQ_NEEDS_CALIBRATION)
		gl_job_note(job, " The sensor now needs a calibration.");
	ret = job->dev->xfer.code == IQ_RUNNING ? gl_job_follow(job, poll_adjustment, NULL) :
						  gl_job_ended(job, 0);

	return ret ?: check_inhibit(job->dev) ?: gl_job_verify(job);
}

static int poll_bump(struct gaslink_job *job, struct gl_phase *phase)
{
	double state, left;
	int ret = read_progress(job->dev, "bump_progress", &state, &left);

	if (ret)
		return ret;

	phase->step = state == BUMP_WAITING ? GASLINK_STEP_APPLY : GASLINK_STEP_PROGRESS;
	phase->text = state == BUMP_WAITING ? NULL : "Testing.";
	phase->done = state == BUMP_PASSED;
	if (phase->done || state == BUMP_WAITING || state == BUMP_TESTING)
		return 0;

	return gl_fail(EIO, state == BUMP_IDLE ? "the bump test ended with no result" :
						 "the instrument failed the bump test");
}

static int run_bump(struct gaslink_job *job)
{
	int ret;

	ret = gl_job_override(job, &bump, gl_job_text(job, "kind", "speedy"),
			      gl_job_text(job, "gas", "target")) ?:
	      gl_job_follow(job, poll_bump, NULL);
	if (job->gassed) {
		job->gas->before = gl_job_value(job, job->gas);
		job->gas->after = job->gas->before;
	}

	return ret;
}

static int plan_loop_test(struct gaslink_job *job)
{
	static const struct gl_override fixed[] = {
		{ "fixed_current", "the loop current may still be fixed, for up to 15 minutes",
		  "fixed_current", "fixed_current", "0", .expires = true, .held = is_fixed },
		{ "fixed_current",
		  "the loop and the relays may still be forced, for up to 15 minutes",
		  "fixed_current_with_alarms", "fixed_current_with_alarms", "0", .expires = true,
		  .held = is_fixed },
	};

	return gl_hart_plan_loop_test(job, &fixed[gl_job_number(job, "relays", false) > 0]) ?:
	       check_lock(job);
}

#define GAS_OPTION	{ "gas", "the target gas (the default) or a cross gas", GASLINK_OPTIONAL, \
			  GL_CHOICE(0, 1, gl_xgardiq_gases) }

const struct gl_procedure gl_xgardiq_zero = {
	.limits = gl_zero_limits, .plan = plan_gas, .run = run_adjustment,
};

const struct gl_procedure gl_xgardiq_calibrate = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas"), GAS_OPTION,
			   { "pellistor_saver", "off keeps a pellistor working in rich gas",
			     GASLINK_OPTIONAL, GL_BOOL(0, 1) }),
	.limits = gl_span_limits,
	.plan = plan_gas,
	.run = run_adjustment,
};

const struct gl_procedure gl_xgardiq_bump = {
	.options = GL_LIST(GL_LEVEL_OPTION("the test gas"),
			   { "kind", "speedy (the default) or smart",
			     GASLINK_OPTIONAL, GL_CHOICE(0, 1, gl_xgardiq_bumps) },
			   GAS_OPTION),
	.self_checking = true,
	.plan = plan_gas,
	.run = run_bump,
};

const struct gl_procedure gl_xgardiq_loop_test = {
	.options = GL_LIST(GL_CURRENT_OPTION, GL_HOLD_OPTION,
			   { "relays", "let the alarm relays follow the current", GASLINK_OPTIONAL,
			     GL_BOOL(0, 1) }),
	.plan = plan_loop_test,
	.run = gl_hart_loop_test,
};
