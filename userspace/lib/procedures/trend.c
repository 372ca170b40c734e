// SPDX-License-Identifier: BSD-2-Clause
/*
 * The readings of a run, and how much of a change is still to come.
 *
 * A sensor approaches its final value no more slowly than exp(-t / tau). If
 * its mean slope over the last W seconds is b, at most b W / (exp(W / tau) - 1)
 * is then left. The slope is fitted to windows of many lengths, and taken at
 * the top of what the noise allows. A short window is enough for a quiet
 * sensor; a noisy or drifting sensor needs a long window.
 *
 * tau is that of the slowest sensor even if the rise looked fast, because a
 * fast rise often has a slow tail.
 */

#include "job.h"

/* A T90 of 120 s. A slower observed rise replaces it, up to MAX_TAU_S. */
#define SLOWEST_TAU_S	52.0
#define MAX_TAU_S	200.0
/* A first-order rise from 10 to 90 % takes RISE_TAUS, and from 0 to 90 % T90_TAUS. */
#define RISE_TAUS	2.197
#define T90_TAUS	2.303
#define TAU_MARGIN	1.2
/* However long the window, its slope is taken to go on for this fraction of tau. */
#define LEAST_HORIZON	0.4

#define LONGEST_S	240.0
#define WINDOW_GROWTH	1.25
#define MAX_WINDOWS	48
#define MIN_POINTS	3
#define NOISE_POINTS	15
#define SIGMAS		3
/* The limits leave room for a slope that is beyond this now and then. */
#define SLOPE_SIGMAS	2
/* Instruments update their reading about once a second. */
#define UPDATE_S	1.0
/* Scatter beyond this multiple of that between neighbours is a slow oscillation. */
#define WHITE		1.5

/* A rising reading may stay on one step of its resolution for this fraction of its rise time. */
#define PLATEAU		0.5
#define MAX_PLATEAU_S	60.0
/* A reading within this fraction of its target is near enough, even on such a step. */
#define NEAR_TARGET	0.04

/* The values of one gas since the job's epoch, oldest first; the newest is at the time 0. */
struct series {
	size_t count;
	double time[GL_MAX_POINTS];
	double value[GL_MAX_POINTS];
};

struct fit {
	double length;
	double slope;
	double slope_error;	/* for a scatter of 1 */
	double end;		/* the line's value at the newest point, less that point's */
	double end_error;	/* for a scatter of 1 */
	double scatter;		/* about the line */
	double white;		/* between neighbours */
};

/* When the trace is full, its older half keeps every other point. */
void gl_job_trace(struct gaslink_job *job, const double *values)
{
	struct gl_point *point;

	if (job->points == GL_MAX_POINTS) {
		job->points = 0;
		for (size_t i = 0; i < GL_MAX_POINTS; i += i < GL_MAX_POINTS / 2 ? 2 : 1)
			job->trace[job->points++] = job->trace[i];
	}

	point = &job->trace[job->points++];
	*point = (struct gl_point) { .time = job->read_at, .stage = job->stage };
	memcpy(point->value, values, job->gases * sizeof(*values));
}

static void collect(const struct gaslink_job *job, const struct gl_job_gas *gas, u64 since,
		    struct series *series)
{
	const struct gl_point *end = job->trace + job->points;

	series->count = 0;
	for (const struct gl_point *point = job->trace; point < end; point++) {
		if (point->time < since || isnan(point->value[gas - job->gas]))
			continue;
		series->time[series->count] = gl_seconds(end[-1].time, point->time);
		series->value[series->count++] = point->value[gas - job->gas];
	}
}

static int by_size(const void *a, const void *b)
{
	const double *x = a, *y = b;

	return (*x > *y) - (*x < *y);
}

/*
 * A few points may lie on a line by chance, so their scatter is at least this. A third
 * of the second differences of normal noise are below its deviation; steps add few.
 */
static double least_noise(const struct series *series)
{
	const double *value = series->value;
	double sizes[NOISE_POINTS];
	size_t count = 0;

	for (size_t i = series->count; i > 2 && count < NOISE_POINTS; i--)
		sizes[count++] = fabs(value[i - 1] - 2 * value[i - 2] + value[i - 3]);
	qsort(sizes, count, sizeof(*sizes), by_size);

	return count ? sizes[(count - 1) / 3] : 0;
}

/* When the series crossed @part of the way to @final. With noise, the middle of the crossings. */
static double crossing(const struct series *series, double final, double part)
{
	double start = series->value[0], first = NAN, last = NAN;

	for (size_t i = 1; i < series->count; i++) {
		double from = (series->value[i - 1] - start) / (final - start);
		double to = (series->value[i] - start) / (final - start);

		if (from >= part || to < part)
			continue;
		last = series->time[i - 1] +
		       (series->time[i] - series->time[i - 1]) * (part - from) / (to - from);
		if (isnan(first))
			first = last;
	}

	return (first + last) / 2;
}

/* NaN unless the series shows a change of gas. */
static double rise_start(const struct series *series, const struct gl_job_gas *gas, double final)
{
	double way = max_t(double, fabs(gas->level - gas->clean), gas->zero_limit * gas->range);

	return fabs(final - series->value[0]) >= GL_ARRIVED * way ? crossing(series, final, 0.1) :
								   NAN;
}

static double seen_tau(const struct series *series, const struct gl_job_gas *gas, double final)
{
	double start = rise_start(series, gas, final);

	return isnan(start) ? NAN : (crossing(series, final, 0.9) - start) / RISE_TAUS;
}

/* T90 of a rise from clean air to @gas->before, or NaN if none was seen. */
double gl_job_response_time(const struct gaslink_job *job, const struct gl_job_gas *gas)
{
	struct series series;

	collect(job, gas, job->epoch, &series);
	if (!series.count || !(fabs(gl_job_arrival(gas, series.value[0])) < GL_ARRIVED) ||
	    isnan(gas->before))
		return NAN;

	return round(10 * T90_TAUS * seen_tau(&series, gas, gas->before)) / 10;
}

/*
 * A rounded reading climbs in steps, and is constant on each. Returns true while the
 * reading has been constant for too short a time to count as steady.
 */
static bool is_on_a_step(const struct series *series, const struct gl_job_gas *gas, double target)
{
	double near = NEAR_TARGET * (target ?: gas->range);
	size_t first = series->count - 1;
	double value = series->value[first], gap = fabs(target - value), needed = 0, rose;

	while (first && series->value[first - 1] == value)
		first--;

	rose = series->time[first] - rise_start(series, gas, value);
	if (rose > 0)
		needed = PLATEAU * rose;

	/*
	 * A right but slow sensor that is this far from its target would take a step by then.
	 * If it took a step but the job saw no rise, its final value is unknown.
	 */
	if (gap > near && fabs(remainder(value, gas->step)) < gas->step / 1000 &&
	    (!first || fabs(value - series->value[first - 1]) < SIGMAS * gas->step))
		needed = fmax(needed, TAU_MARGIN * SLOWEST_TAU_S * gas->step /
				      (first && isnan(rose) ? near : gap));

	return series->count - first >= MIN_POINTS &&
	       -series->time[first] < fmin(needed, MAX_PLATEAU_S);
}

/* Least squares over ever longer windows up to the newest point. One just reaches @least. */
static size_t fit_windows(const struct series *series, double least, struct fit *fits)
{
	double n = 0, st = 0, sv = 0, stt = 0, stv = 0, svv = 0, sdd = 0, next = 0, before = -1;
	const size_t newest = series->count - 1;
	size_t count = 0;

	for (size_t i = series->count; i-- && count < MAX_WINDOWS;) {
		double t = series->time[i], v = series->value[i] - series->value[newest];
		double step = i < newest ? series->value[i + 1] - series->value[i] : 0;
		double spread, slope, misfit, repeats;

		n++;
		st += t;
		sv += v;
		stt += t * t;
		stv += t * v;
		svv += v * v;
		sdd += step * step;
		if (n < MIN_POINTS || t >= 0 || (-t < next && i && (before >= least || -t < least)))
			continue;

		spread = stt - st * st / n;
		slope = (stv - st * sv / n) / spread;
		misfit = svv - sv * sv / n - slope * slope * spread;
		repeats = max_t(double, n / (1 - t / UPDATE_S), 1);
		fits[count++] = (struct fit) {
			.length = -t,
			.slope = slope,
			.slope_error = sqrt(repeats / spread),
			.end = (sv - slope * st) / n,
			.end_error = 2 * sqrt(repeats / n),
			.scatter = sqrt(fmax(misfit, 0) / (n - 2)),
			.white = sqrt(sdd / (2 * (n - 1))),
		};
		if (-t >= max_t(double, LONGEST_S, least))
			break;
		before = -t;
		next = -t * WINDOW_GROWTH;
	}

	return count;
}

/* The remaining change by the window @fit. A steeper slope in a shorter window counts instead. */
static double uncertainty(const struct fit *fits, const struct fit *fit, double noise, double tau)
{
	double scatter = max_t(double, fit->scatter, noise);
	double slope = fabs(fit->slope) + SLOPE_SIGMAS * scatter * fit->slope_error;
	double horizon = fmax(fit->length / expm1(fit->length / tau), LEAST_HORIZON * tau);
	double jump = fmax(fabs(fit->end) - SIGMAS * scatter, 0);
	double swing = fmax(fit->scatter - WHITE * fit->white, 0);

	for (; fits < fit; fits++)
		slope = fmax(slope, fabs(fits->slope) - SIGMAS * scatter * fits->slope_error);

	/* An instrument averages over only a few readings when it adjusts itself. */
	return fmax(slope * horizon + scatter * fit->end_error + jump + swing, scatter / SIGMAS);
}

/* The trend since the epoch, over at least @window seconds. @target is the expected value. */
struct gl_trend gl_job_trend(const struct gaslink_job *job, const struct gl_job_gas *gas,
			     double target, double window)
{
	double newest = job->points ? job->trace[job->points - 1].value[gas - job->gas] : NAN;
	double digit = pow(10, floor(log10(gas->range)) - 4), noise, tau;
	struct gl_trend trend = { newest, INFINITY };
	struct fit fits[MAX_WINDOWS];
	struct series series;
	size_t count;

	collect(job, gas, 0, &series);
	noise = least_noise(&series);
	collect(job, gas, job->epoch, &series);
	if (isnan(newest) || !series.count || is_on_a_step(&series, gas, target))
		return trend;

	tau = fmin(fmax(TAU_MARGIN * seen_tau(&series, gas, newest), SLOWEST_TAU_S), MAX_TAU_S);
	count = fit_windows(&series, window, fits);
	for (const struct fit *fit = fits; fit < fits + count; fit++) {
		double left = uncertainty(fits, fit, noise, tau);

		if (fit->length < window || left >= trend.uncertainty)
			continue;
		trend.uncertainty = left;
		trend.value = fit->white ? digit * round((newest + fit->end) / digit) : newest;
	}

	return trend;
}
