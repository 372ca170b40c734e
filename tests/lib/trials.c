// SPDX-License-Identifier: BSD-2-Clause
/*
 * Zeros and calibrations of random sensors in random gas, judged by the simulator's truth.
 *
 *   trials SEED COUNT	runs those from SEED on, and gives their totals
 *
 * One that passes must leave the sensor within 5 %. One that does not must leave it
 * unchanged, or say that it is not. With the right gas, in time, it must pass.
 */

#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "play.h"

#define ACCURACY	0.05
#define AIR_O2		20.9
#define AIR_CO2		420

#define O2_ALARMS	"alarm1_falling=1 alarm1_level=19.5 alarm2_level=23.5"
#define IQ_O2		"sensor=oxygen gas_name=O2 unit=%vol range=25 " O2_ALARMS
#define TS_O2		"sensor=1 alarm1_level=78 alarm2_level=70 span_about_air=1"
#define BRIGHT_CO	"gas_name=CO unit=ppm range=1000 alarm1_level=100 alarm2_level=200"
#define BRIGHT_O2	"gas_name=O2 unit=%vol range=25 alarm1_level=19 alarm2_level=23"

static const struct detector {
	const char *model;
	const char *keys;
	double range;
	double air;		/* its gas in clean air */
	double level;		/* the test gas; 0 for a zero */
	const char *gas;	/* of a 7911 */
} detectors[] = {
	{ "xgardiq", "", 100, 0, 0 },
	{ "xgardiq", "", 100, 0, 25 },
	{ "xgardiq", "sensor=pellistor unit=%LEL alarm1_latching=1", 100, 0, 50 },
	{ "xgardiq", IQ_O2, 25, AIR_O2, 0 },
	{ "xgardiq", IQ_O2, 25, AIR_O2, AIR_O2 },
	{ "xgardiq", IQ_O2, 25, AIR_O2, 15 },
	{ "xgard-bright", BRIGHT_CO, 1000, 0, 0 },
	{ "xgard-bright", BRIGHT_CO, 1000, 0, 250 },
	{ "xgard-bright", "", 100, 0, 50 },
	{ "xgard-bright", BRIGHT_O2, 25, AIR_O2, AIR_O2 },
	{ "ts4000h", "", 100, 0, 50 },
	{ "ts4000h", "sensor=3", 500, 0, 150 },
	{ "ts4000h", TS_O2, 25, AIR_O2, 12.5 },
	{ "ir700", "", 5000, AIR_CO2, 0 },
	{ "ir700", "gas_id=130", 30000, AIR_CO2, 15000 },
	{ "7911", "", 15, 0, 0, "co" },
	{ "7911", "", 20, 0, 12, "co2" },
	{ "7911", "", 5000, 0, 2000, "no" },
};

enum supply { RIGHT, LATE, VERY_LATE, ABSENT, WRONG, RUNS_OUT, SUPPLIES };

static const char *const supplies[] = {
	"right", "late", "very late", "absent", "wrong", "runs out",
};

struct trial {
	const struct detector *detector;
	uint64_t random;
	enum supply supply;
	double applied;		/* what the technician's cylinder holds */
	double delay;
	bool gas_check;
	bool hasty;		/* the instrument takes its span without waiting */
	char keys[LINE_SIZE];
	char answered[LINE_SIZE];
};

/* SplitMix64 */
static double between(struct trial *trial, double low, double high)
{
	uint64_t z = trial->random += 0x9e3779b97f4a7c15;

	z = (z ^ z >> 30) * 0xbf58476d1ce4e5b9;
	z = (z ^ z >> 27) * 0x94d049bb133111eb;

	return low + (high - low) * (double)((z ^ z >> 31) >> 11) / (double)(1ULL << 53);
}

static bool one_in(struct trial *trial, int count)
{
	return between(trial, 0, count) < 1;
}

static __attribute__((format(printf, 2, 3))) void add_key(struct trial *trial, const char *format,
							  ...)
{
	size_t len = strlen(trial->keys);
	va_list args;

	va_start(args, format);
	vsnprintf(trial->keys + len, sizeof(trial->keys) - len, format, args);
	va_end(args);
}

/* A 7911 has the gas's name in front of a sensor's key. */
static const char *key(const struct detector *detector, const char *name)
{
	static char text[LINE_SIZE];

	snprintf(text, sizeof(text), "%s%s%s", detector->gas ?: "", detector->gas ? "_" : "", name);
	return text;
}

static double truth(const struct detector *detector, const char *name)
{
	char command[2 * LINE_SIZE];

	snprintf(command, sizeof(command), "get %s %s", detector->model, key(detector, name));
	return strtod(rig_control(command), NULL);
}

static void apply(const struct detector *detector, double delay, double gas)
{
	char command[LINE_SIZE];

	snprintf(command, sizeof(command), "after %g set %s %s=%g", delay, detector->model,
		 detector->gas ?: "gas", gas);
	rig_control(command);
}

static bool leads(const struct detector *detector)
{
	return !strcmp(detector->model, "ts4000h") || !strcmp(detector->model, "ir700");
}

static void choose_sensor(struct trial *trial)
{
	const struct detector *detector = trial->detector;
	double spread = detector->air == AIR_O2 ? 0.04 : 0.2;

	add_key(trial, "%s response_time=%.1f", detector->keys, 5 * pow(24, between(trial, 0, 1)));
	if (!one_in(trial, 3))
		add_key(trial, " noise=%.2f noise_seed=%.0f", between(trial, 0, 0.6),
			between(trial, 0, 1000));
	if (one_in(trial, 2))
		add_key(trial, " drift_rate=%.1f span_drift_rate=%.1f", between(trial, -2, 2),
			between(trial, -3, 3));
	if (one_in(trial, 3) && !detector->gas)
		add_key(trial, " resolution=%g", fmin(detector->range / 250, 1));

	if (detector->level)
		add_key(trial, " %s=%.3f", key(detector, "span"),
			1 + between(trial, -spread, spread));
	else
		add_key(trial, " %s=%g", key(detector, "zero_drift"),
			between(trial, -0.015, 0.015) * detector->range);

	trial->hasty = detector->level && leads(detector) && one_in(trial, 4);
	if (trial->hasty)
		add_key(trial, " early_span=1");
}

/* A wrong gas is one that no drift of the sensor could excuse. */
static void choose_gas(struct trial *trial)
{
	const struct detector *detector = trial->detector;
	double start = detector->air;

	trial->supply = one_in(trial, 4) ? RIGHT : (enum supply)between(trial, 0, SUPPLIES);
	trial->delay = trial->supply == LATE ? between(trial, 2, 45) :
		       trial->supply == VERY_LATE ? between(trial, 45, 200) : 0;
	trial->applied = detector->level;
	if (trial->supply == WRONG && !detector->level)
		trial->applied = between(trial, 0.07, 0.4) * detector->range;
	else if (trial->supply == WRONG)
		trial->applied *= one_in(trial, 2) ? between(trial, 0.3, 0.55) :
						     between(trial, 1.7, 1.95);

	/* Where air would be right, what comes late or never has to displace something. */
	if (detector->level == detector->air && trial->supply != RIGHT)
		start = detector->level ? 16 : between(trial, 0.07, 0.5) * detector->range;
	add_key(trial, " %s=%g", detector->gas ?: "gas", start);

	/* Only a gas check, or a reading meanwhile, shows what a TS4000H is given. */
	trial->gas_check = detector->level && leads(detector) && one_in(trial, 4);
	if (!strcmp(detector->model, "ts4000h") && !trial->gas_check &&
	    (trial->supply >= WRONG || one_in(trial, 4)))
		add_key(trial, " gas_in_calibration=1");
}

static enum gaslink_answer technician(void *context, enum gaslink_step step, const char *text,
				      int percent, const struct gaslink_field *gas)
{
	struct trial *trial = context;
	const struct detector *detector = trial->detector;

	if (step == GASLINK_STEP_PROGRESS || !strcmp(text, trial->answered))
		return GASLINK_GO;

	snprintf(trial->answered, sizeof(trial->answered), "%s", text);
	if (step != GASLINK_STEP_APPLY) {
		apply(detector, 0, detector->air);
	} else if (detector->level && !strcmp(text, "Apply nitrogen.")) {
		apply(detector, 0, 0);
	} else if (trial->supply != ABSENT) {
		apply(detector, trial->delay, trial->applied);
		if (trial->supply == RUNS_OUT)
			apply(detector, between(trial, 3, 100), detector->air);
	}

	return GASLINK_GO;
}

static const char *text_of(const struct gaslink_job *job, const char *name)
{
	return gaslink_field_text(gaslink_record_find(gaslink_job_report(job), name)) ?: "";
}

/* As a part of the test gas, or of the range for a zero. Oxygen must be right in air too. */
static double error(const struct detector *detector)
{
	double gain = truth(detector, "true_gain"), offset = truth(detector, "true_offset");

	if (!detector->level)
		return fabs(offset) / detector->range;

	return fmax(fabs(gain - 1 + offset / detector->level),
		    detector->air == AIR_O2 ? fabs(gain - 1 + offset / AIR_O2) : 0);
}

struct totals {
	int passed;
	int unchanged;
	int changed;
	double worst;
};

static const char *judge(const struct trial *trial, const struct gaslink_job *job, bool changed,
			 struct totals *totals)
{
	if (!strcmp(text_of(job, "result"), "passed")) {
		totals->passed++;
		totals->worst = fmax(totals->worst, error(trial->detector));
		return error(trial->detector) > ACCURACY ? "it passed, and is wrong" : NULL;
	}

	totals->changed += changed;
	totals->unchanged += !changed;
	if (changed && (!strcmp(text_of(job, "left"), "unchanged") ||
			!(strstr(text_of(job, "message"), "as done") ||
			  strstr(text_of(job, "message"), "may have finished"))))
		return "it was changed in silence";

	return trial->supply <= LATE && !trial->hasty ? "it did not pass in the right gas" : NULL;
}

static void run_trial(unsigned int seed, struct totals *totals)
{
	const struct detector *detector = &detectors[seed % ARRAY_LEN(detectors)];
	struct trial trial = { detector, seed };
	struct gaslink_job *job = NULL;
	char level[LINE_SIZE];
	const char *fault;
	double span, zero;

	choose_sensor(&trial);
	choose_gas(&trial);
	rig_provide(detector->model, trial.keys);
	span = truth(detector, "span");
	zero = truth(detector, "zero_drift");

	snprintf(level, sizeof(level), "%g", detector->level);
	if (gaslink_open(rig_target(), detector->model, GASLINK_ANY_ADDRESS, NULL, &dev) ||
	    gaslink_job_new(dev, detector->level ? GASLINK_CALIBRATE : GASLINK_ZERO, &job) ||
	    (detector->level && gaslink_job_set(job, detector->gas ?: "level", level)) ||
	    (trial.gas_check && gaslink_job_set(job, "gas_check", "on"))) {
		fail("trial %u: %s", seed, gaslink_error());
	} else {
		gaslink_job_run(job, technician, &trial);
		fault = judge(&trial, job, span != truth(detector, "span") ||
			      zero != truth(detector, "zero_drift"), totals);
		if (fault)
			fail("trial %u: %s, off by %.1f %%: %s %s; level %g, %s gas of %g%s: %s",
			     seed, fault, 100 * error(detector), detector->model, trial.keys,
			     detector->level, supplies[trial.supply], trial.applied,
			     trial.gas_check ? ", gas check" : "", text_of(job, "message"));
	}

	gaslink_job_free(job);
	gaslink_close(dev);
	dev = NULL;
}

int run_trials(char **words)
{
	unsigned int seed = strtoul(words[0], NULL, 10), count = strtoul(words[1], NULL, 10);
	struct totals totals = {};

	while (count--) {
		run_trial(seed++, &totals);
		rig_end();
		rig_begin();
	}
	printf("# %d passed, the worst %.1f %% off; %d left unchanged; %d changed, and said so\n",
	       totals.passed, 100 * totals.worst, totals.unchanged, totals.changed);

	return 0;
}
