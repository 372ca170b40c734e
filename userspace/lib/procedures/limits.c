// SPDX-License-Identifier: BSD-2-Clause
/*
 * The limits on a reading before and after an adjustment.
 *
 * A reading that is off may come from a sensor that has drifted, or from the
 * wrong gas on a good sensor. The two look the same, so the limits allow
 * the drift of a service interval and no more.
 */

#include "job.h"

#define DEFAULT_TIMEOUT_S	600
#define DEFAULT_SETTLE_S	5

/* In percent of the test gas. Cylinders of one gas mostly differ by a factor of two. */
#define CORRECTION		30
#define OXYGEN_CORRECTION	10
#define TOLERANCE		5
#define BUMP_TOLERANCE		20
#define STABILITY		2
#define BUMP_STABILITY		5

/* Fractions of the range. A reading below zero hides no gas, so it may be further off. */
#define BELOW_ZERO		0.1
#define ZERO_TOLERANCE		0.02
/* At zero, the stability is a percentage of this fraction of the range. */
#define ZERO_SCALE		0.5
/* The largest reading before a zero, as a fraction of the lowest alarm level */
#define ZERO_PER_ALARM		0.5
/* Oxygen within this fraction of its level in air counts as air. */
#define AIR			0.05
/* Carbon dioxide between these multiples of that in fresh air is room air. */
#define ROOM_AIR_LOW		0.75
#define ROOM_AIR_HIGH		1.5
/* The allowance for rounding at a limit */
#define SLACK			0.000001

double gl_job_step_limit(const struct gaslink_job *job)
{
	return gl_job_number(job, "timeout", DEFAULT_TIMEOUT_S);
}

double gl_job_settle_time(const struct gaslink_job *job)
{
	return gl_job_number(job, "settle", DEFAULT_SETTLE_S);
}

double gl_job_target(const struct gl_job_gas *gas, enum gl_medium medium)
{
	return medium == GL_NITROGEN ? 0 : medium == GL_CLEAN_AIR ? gas->clean : gas->level;
}

bool gl_job_is_air(const struct gl_job_gas *gas, double level)
{
	return gas->oxygen && fabs(level - gas->clean) <= AIR * gas->clean;
}

/* 0 in clean air, and 1 in the test gas */
double gl_job_arrival(const struct gl_job_gas *gas, double value)
{
	return (value - gas->clean) / (gas->level - gas->clean);
}

bool gl_within(struct gl_band band, double value, double margin)
{
	margin -= SLACK * fabs(value);

	return value - margin >= band.low && value + margin <= band.high;
}

static double usual_zero(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	double limit = gas->zero_limit * gas->range;

	for (size_t i = 0; i < GL_ALARMS; i++)
		if (!gas->oxygen && job->alarm_on[i] > 0)
			limit = min_t(double, limit, ZERO_PER_ALARM * job->alarm_on[i]);

	return 100 * limit / gas->range;
}

static double usual_correction(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	return gas->oxygen ? OXYGEN_CORRECTION : CORRECTION;
}

static double usual_tolerance(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	return job->kind == GASLINK_BUMP ? BUMP_TOLERANCE : TOLERANCE;
}

static double usual_stability(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	return job->kind == GASLINK_BUMP ? BUMP_STABILITY : STABILITY;
}

enum { MAX_ZERO, MAX_CORRECTION, MAX_ERROR, MAX_CHANGE };

/* The options that set a limit, in percent */
static const struct limit {
	const char *option;
	double (*usual)(const struct gaslink_job *job, const struct gl_job_gas *gas);
} limits[] = {
	[MAX_ZERO] = { "max_zero", usual_zero },
	[MAX_CORRECTION] = { "max_correction", usual_correction },
	[MAX_ERROR] = { "tolerance", usual_tolerance },
	[MAX_CHANGE] = { "stability", usual_stability },
};

static double part(const struct gaslink_job *job, const struct gl_job_gas *gas, size_t limit)
{
	return gl_job_number(job, limits[limit].option, limits[limit].usual(job, gas)) / 100;
}

static bool is_widened(const struct gaslink_job *job, const struct gl_job_gas *gas, size_t limit)
{
	return gl_job_number(job, limits[limit].option, 0) > limits[limit].usual(job, gas) + SLACK;
}

void gl_job_list_widened(const struct gaslink_job *job, char *text, size_t size)
{
	*text = '\0';
	for (size_t limit = 0; limit < ARRAY_SIZE(limits); limit++) {
		bool widened = false;

		for (size_t i = 0; i < job->gases; i++)
			widened |= is_widened(job, &job->gas[i], limit);
		if (widened)
			gl_append(text, size, " %s=%s", limits[limit].option,
				  gl_job_text(job, limits[limit].option, ""));
	}
	if (gl_job_settle_time(job) < DEFAULT_SETTLE_S && job->kind != GASLINK_LOOP_TEST)
		gl_append(text, size, " settle=%g", gl_job_settle_time(job));
	if (gl_job_number(job, "blind", false))
		gl_append(text, size, " blind=on");
}

static double zero_tolerance(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	return gas->range * min_t(double, ZERO_TOLERANCE, usual_zero(job, gas) / 100 / 2);
}

/* The 100 % of a limit. A bump test uses the change from air, so a stuck oxygen cell fails. */
static double whole(const struct gaslink_job *job, const struct gl_job_gas *gas, double target)
{
	return job->kind == GASLINK_BUMP ? fabs(target - gas->clean) : target;
}

/* The largest remaining change of a steady reading */
double gl_job_stability(const struct gaslink_job *job, const struct gl_job_gas *gas, double target)
{
	double zero = ZERO_SCALE * zero_tolerance(job, gas) / ZERO_TOLERANCE;

	return part(job, gas, MAX_CHANGE) * (target > 0 ? whole(job, gas, target) : zero);
}

/* Where the reading has to be before an adjustment in @medium. */
struct gl_band gl_job_accepts(const struct gaslink_job *job, const struct gl_job_gas *gas,
			      enum gl_medium medium)
{
	double target = gl_job_target(gas, medium), way = target - gas->clean;
	double zero = part(job, gas, MAX_ZERO), margin = part(job, gas, MAX_CORRECTION) * target;
	struct gl_band band = { target - margin, target + margin };
	double least = medium == GL_SOME_GAS ? GL_ARRIVED : 0.5;

	if (!target)
		return (struct gl_band) {
			-max_t(double, zero, BELOW_ZERO) * gas->range, zero * gas->range,
		};
	if (medium == GL_SOME_GAS)
		band = (struct gl_band) { -INFINITY, INFINITY };
	else if (gl_job_is_air(gas, target))
		return band;
	else if (is_widened(job, gas, MAX_CORRECTION))
		least = GL_ARRIVED;

	/* Oxygen in air is near 18 % too, so the reading must also have left clean air. */
	if (way > 0)
		band.low = max_t(double, band.low, gas->clean + least * way);
	else
		band.high = min_t(double, band.high, gas->clean + least * way);

	return band;
}

/* Where the reading has to be afterwards. */
struct gl_band gl_job_passes(const struct gaslink_job *job, const struct gl_job_gas *gas,
			     double target)
{
	double margin = target > 0 ? part(job, gas, MAX_ERROR) * whole(job, gas, target) :
				     zero_tolerance(job, gas);

	return (struct gl_band) { target - margin, target + margin };
}

/* An alarm shows that the air is not clean, unless the alarm is only latched. */
static int check_alarms(const struct gaslink_job *job, const struct gl_job_gas *gas, double target,
			double value)
{
	size_t limit = gas->oxygen ? MAX_CORRECTION : MAX_ZERO;

	if (!gaslink_reading_alarms(job->reading) || is_widened(job, gas, limit) ||
	    (gas->oxygen ? !gl_job_is_air(gas, target) : target > 0) ||
	    fabs(value - target) <= zero_tolerance(job, gas) / 2)
		return 0;

	return gl_fail(EIO,
		       "the instrument reads %g %s with an alarm set; nothing was adjusted; if you are sure that the air is clean, raise %s",
		       value, gas->unit, limits[limit].option);
}

/* On a wide range, the carbon dioxide of room air is within the limit of a zero. */
static bool is_room_air(const struct gaslink_job *job, const struct gl_job_gas *gas, double value)
{
	return gas->clean > 0 && !gas->oxygen && !is_widened(job, gas, MAX_ZERO) &&
	       value >= ROOM_AIR_LOW * gas->clean && value <= ROOM_AIR_HIGH * gas->clean;
}

/* Fails unless @value suits @medium. After a zero in gas, that gas would read as clean air. */
int gl_job_check_gas(const struct gaslink_job *job, const struct gl_job_gas *gas,
		     enum gl_medium medium, double value)
{
	struct gl_band band = gl_job_accepts(job, gas, medium);
	const char *name = job->gases > 1 ? gas->name : "";
	double target = gl_job_target(gas, medium);
	const char *gap = *name ? " " : "";

	if (!target && is_room_air(job, gas, value))
		return gl_fail(EIO,
			       "the instrument reads %g %s, too much to be taken for zero, and typical of room air; nothing was adjusted; if you are sure that the gas is nitrogen, raise max_zero",
			       value, gas->unit);
	if (gl_within(band, value, 0))
		return medium == GL_SOME_GAS ? 0 : check_alarms(job, gas, target, value);
	if (!target)
		return gl_fail(EIO,
			       "the instrument reads %g %s, too %s%s%s to be taken for zero; nothing was adjusted; the limit is %g; if you are sure that the gas is clean, raise max_zero",
			       value, gas->unit, value > 0 ? "much" : "little", gap, name,
			       value > 0 ? band.high : band.low);
	if (medium == GL_SOME_GAS ||
	    (!gl_job_is_air(gas, target) && gl_job_arrival(gas, value) < GL_ARRIVED))
		return gl_fail(EIO,
			       "the sensor does not respond: it reads %g in %g %s%s%s of test gas",
			       value, target, gas->unit, gap, name);

	return gl_fail(EIO,
		       "the instrument reads %g %s%s%s where the gas should give %g, outside the limits of %g to %g; nothing was adjusted; if you are sure of the gas, raise max_correction",
		       value, gas->unit, gap, name, target, band.low, band.high);
}

static double level_in(const struct gaslink_record *record, const char *name, const char *unit)
{
	const struct gaslink_field *field = name ? gaslink_record_find(record, name) : NULL;

	return gaslink_field_number(field) * gl_unit_factor(gaslink_field_unit(field), unit);
}

/* A reading has the alarm levels, but not the off levels. Those are optional. */
static int read_alarm_levels(struct gaslink_job *job)
{
	static const char *const details[GL_ALARMS] = { "alarm1_level", "alarm2_level" };
	const struct gl_instrument *instrument = job->dev->instrument;
	const char *const names[] = {
		instrument->alarms[0], instrument->alarms[1],
		instrument->alarms_off[0], instrument->alarms_off[1],
	};
	struct gaslink_record *own = NULL;
	int ret = 0;

	if (instrument->alarms_off[0])
		ret = gaslink_get(job->dev, names, ARRAY_SIZE(names), &own);
	for (size_t i = 0; i < GL_ALARMS; i++) {
		job->alarm_on[i] = level_in(own ?: gaslink_reading_details(job->reading),
					    own ? names[i] : details[i], job->gas->unit);
		job->alarm_off[i] = level_in(own, instrument->alarms_off[i], job->gas->unit);
	}
	job->alarms_read = own;
	gaslink_record_free(own);

	return gl_refused(ret) ? 0 : ret;
}

int gl_job_plan_limits(struct gaslink_job *job)
{
	int ret = job->alarms_read ? 0 : read_alarm_levels(job);

	for (struct gl_job_gas *gas = job->gas; gas < job->gas + job->gases; gas++) {
		if (job->kind != GASLINK_BUMP)
			gas->accept = gl_job_accepts(job, gas, GL_TEST_GAS);
		if (job->kind != GASLINK_BUMP || !job->procedure->self_checking)
			gas->pass = gl_job_passes(job, gas, gas->level);
	}

	return ret;
}
