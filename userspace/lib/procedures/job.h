/* SPDX-License-Identifier: BSD-2-Clause */
/* Guided procedures: what a model's file provides, and the steps it builds them from. */
#ifndef LIBGASLINK_JOB_H
#define LIBGASLINK_JOB_H

#include <stdatomic.h>

#include "settings/settings.h"

#define GL_MAX_OPTIONS	16
#define GL_MAX_OVERRIDES	3
#define GL_MAX_GASES	6
#define GL_MAX_POINTS	1024
#define GL_ARG_SIZE	32
#define GL_SENTENCE	160
/* The allowance for noise, as a fraction of the range */
#define GL_NOISE	0.02
/* Gas has arrived once the reading is this fraction of the way from clean air to the test gas. */
#define GL_ARRIVED	0.2
/* The time limit for applied gas to show in the reading */
#define GL_ARRIVAL_S	60
/* A reading that is this many times its uncertainty outside its limits will not reach them. */
#define GL_GIVE_UP		4
/* The time limit for an adjustment to show in the reading */
#define GL_LAG_S	10

/* A temporary state, such as an inhibit, that a job sets on the instrument and must undo. */
struct gl_override {
	const char *name;		/* for programs */
	const char *what;		/* the message if it cannot be undone */
	const char *begin;		/* the action that sets it */
	const char *end;		/* the action that ends it */
	const char *off;		/* the argument of that action */
	bool expires;			/* it ends after 15 minutes, so it is renewed */
	bool needs_clean_air;		/* it may not end while there is gas */
	bool holds_calibration;		/* ending it early may discard a calibration */
	int (*held)(struct gaslink_dev *dev);	/* 1, 0 or an error; NULL if it cannot be read */
};

/* One procedure of one model. */
struct gl_procedure {
	const struct gaslink_param *options;	/* in addition to the common options */
	const struct gaslink_param *limits;	/* the options that set its limits, or NULL */
	bool when_warming;		/* it may run during warm-up */
	bool when_busy;			/* it may start in the state maintenance */
	bool self_checking;		/* the instrument decides the result of a bump test */
	int (*plan)(struct gaslink_job *job);	/* with reads only; sets the level and the text */
	int (*run)(struct gaslink_job *job);
};

struct gl_active {
	const struct gl_override *override;
	char args[2][GL_ARG_SIZE];
	u64 time;
};

/* What should be on the sensor */
enum gl_medium {
	GL_TEST_GAS,	/* the job's level, which for a zero is that of its zero gas */
	GL_SOME_GAS,	/* the test gas, however weakly the sensor responds */
	GL_NITROGEN,
	GL_CLEAN_AIR,
};

struct gl_band {
	double low;
	double high;
};

/* One gas of a job, or the current of a loop test. Its numbers are in @unit, or NaN. */
struct gl_job_gas {
	char name[GL_TEXT_SIZE];
	char channel[GL_TEXT_SIZE];
	char unit[GL_TEXT_SIZE];
	char level_unit[GL_TEXT_SIZE];	/* empty, unless a cross gas has another */
	bool oxygen;
	double range;
	double step;			/* the coarsest resolution that its readings may have */
	double zero_limit;		/* largest reading before a zero, as a fraction of @range */
	double level;			/* the test gas */
	double clean;			/* what it reads in clean air */
	double before;			/* its reading in the test gas */
	double after;			/* likewise, afterwards */
	double response_time;		/* T90, in seconds */
	struct gl_band accept;		/* for @before */
	struct gl_band pass;		/* for @after */
};

enum gl_stage { GL_STAGE_PREPARE, GL_STAGE_GAS, GL_STAGE_ADJUST, GL_STAGE_CHECK, GL_STAGE_CLEAR };

struct gl_point {
	u64 time;
	enum gl_stage stage;
	double value[GL_MAX_GASES];
};

/* A procedure to be run on an instrument. */
struct gaslink_job {
	struct gaslink_dev *dev;
	enum gaslink_procedure kind;
	atomic_bool cancelled;
	const struct gl_procedure *procedure;
	struct gl_value options[GL_MAX_OPTIONS];	/* as gaslink_job_option() orders them */
	gaslink_progress_fn progress;
	void *context;

	struct gaslink_record *identity;	/* from gaslink_identify() */
	struct gl_job_gas gas[GL_MAX_GASES];	/* the caller is shown the first */
	size_t gases;
	double alarm_on[GL_ALARMS];	/* in the first gas's unit, or NaN */
	double alarm_off[GL_ALARMS];
	unsigned int old_alarms;	/* those that were set before the run */
	bool alarms_read;
	bool old_conditions[UINT8_MAX + 1];	/* the model's, seen before any adjustment */

	struct gaslink_reading *reading;
	u64 started;			/* when the run began, or 0 */
	u64 read_at;			/* when the reading came */
	u64 asked;			/* when the last question was answered */
	u64 epoch;			/* the trend ignores earlier readings */
	u64 next_tick;			/* when to read again */
	struct gl_point trace[GL_MAX_POINTS];
	size_t points;
	enum gl_stage stage;
	unsigned int offline;		/* consecutive readings that were offline */
	bool warm;			/* it was seen past its warm-up */
	bool blind;			/* the instrument gives no reading throughout */
	bool will_check;		/* the user saw a plan that checks the gas */
	bool waived;			/* no reading, for a known cause; the plan says so */
	bool unchecked;			/* a check of the gas was skipped, since @waived */
	bool gassed;			/* there may be test gas on the sensor */
	bool working;			/* an adjustment was started, and has no result yet */
	const char *applied;		/* the last one reported as done, such as "zero" */
	double old_level;		/* its setting "calibration_level", if the job changes it */
	bool new_level;			/* the job has changed that setting */
	bool proved;			/* a reading after the adjustment was right */
	bool miscalibrated;		/* a reading after the adjustment was wrong */
	bool passed;			/* even if the clean-up then fails */
	bool aborted;			/* the instrument's procedure was aborted after that */
	const struct gl_override *planned[GL_MAX_OVERRIDES];
	struct gl_active active[GL_MAX_OVERRIDES];	/* oldest first */
	size_t overrides;
	char left_on[GL_SENTENCE];	/* the names of what could not be undone */

	char plan[GASLINK_TEXT_MAX];
	char apply[GL_SENTENCE];	/* the sentence that asks for gas */
	char note[GL_ERROR_SIZE / 2];	/* what to add to the report's message */
	struct gaslink_record *preview;
	struct gaslink_record *undo;
	struct gaslink_record *report;
};

/* Polls to wait for an instrument to show that a procedure has started */
#define GL_GRACE_POLLS	4

/* The progress of a procedure that the instrument runs by itself. */
struct gl_phase {
	void *context;		/* as given to gl_job_follow() */
	enum gaslink_step step;	/* PROGRESS, or APPLY while it waits for gas */
	const char *text;	/* for PROGRESS */
	int percent;
	bool done;
	unsigned int polls;	/* before this one */
	unsigned int seen;	/* for the poll function's use */
};

/* Gets the last phase, which at first has only its context. */
typedef int (*gl_poll_fn)(struct gaslink_job *job, struct gl_phase *phase);

/* A smoothed reading, and how far from it the reading may settle: INFINITY if unknown. */
struct gl_trend {
	double value;
	double uncertainty;
};

#define GL_LEVEL_OPTION(help) \
	{ "level", help, GASLINK_OPTIONAL | GL_ABOVE_MIN, GL_GAS_LEVEL(0), \
	  GL_RANGE(0, GL_MAX_LEVEL) }
#define GL_PERCENT_OPTION(name, help) \
	{ name, help, GASLINK_OPTIONAL, GL_SCALED(0, 2, 0.1), .unit = "%", GL_RANGE(0.1, 100) }
#define GL_MAX_ZERO_OPTION \
	GL_PERCENT_OPTION("max_zero", "largest reading before a zero, in percent of the range")
#define GL_MAX_CORRECTION_OPTION \
	GL_PERCENT_OPTION("max_correction", "largest error of the reading before the adjustment")

extern const struct gaslink_param gl_zero_limits[], gl_span_limits[], gl_bump_limits[];

#define gl_job_say(job, ...)	gl_append((job)->plan, sizeof((job)->plan), __VA_ARGS__)
#define gl_job_note(job, ...)	gl_append((job)->note, sizeof((job)->note), __VA_ARGS__)

static inline double gl_seconds(u64 from, u64 to)
{
	return (double)(s64)(to - from) / NSEC_PER_SEC;
}

/* options.c */
double gl_job_number(const struct gaslink_job *job, const char *option, double otherwise);
const char *gl_job_text(const struct gaslink_job *job, const char *option, const char *otherwise);
struct gl_job_gas *gl_job_add_gas(struct gaslink_job *job, const struct gl_gas *gas,
				  const char *channel);
int gl_job_plan_level(struct gaslink_job *job, double usual);
void gl_job_plan_zero(struct gaslink_job *job);

/* limits.c */
double gl_job_step_limit(const struct gaslink_job *job);
double gl_job_settle_time(const struct gaslink_job *job);
double gl_job_target(const struct gl_job_gas *gas, enum gl_medium medium);
bool gl_job_is_air(const struct gl_job_gas *gas, double level);
double gl_job_arrival(const struct gl_job_gas *gas, double value);
double gl_job_stability(const struct gaslink_job *job, const struct gl_job_gas *gas, double target);
struct gl_band gl_job_accepts(const struct gaslink_job *job, const struct gl_job_gas *gas,
			      enum gl_medium medium);
struct gl_band gl_job_passes(const struct gaslink_job *job, const struct gl_job_gas *gas,
			     double target);
/* Is @value within @band, with @margin to spare? A negative one widens the band. */
bool gl_within(struct gl_band band, double value, double margin);
int gl_job_check_gas(const struct gaslink_job *job, const struct gl_job_gas *gas,
		     enum gl_medium medium, double value);
int gl_job_plan_limits(struct gaslink_job *job);
void gl_job_list_widened(const struct gaslink_job *job, char *text, size_t size);

/* trend.c */
void gl_job_trace(struct gaslink_job *job, const double *values);
struct gl_trend gl_job_trend(const struct gaslink_job *job, const struct gl_job_gas *gas,
			     double target, double window);
double gl_job_response_time(const struct gaslink_job *job, const struct gl_job_gas *gas);

/* observe.c */
double gl_job_value(const struct gaslink_job *job, const struct gl_job_gas *gas);
bool gl_job_has_values(const struct gaslink_job *job);
bool gl_job_needs_adjusting(const struct gaslink_job *job);
bool gl_job_knows_cause(const struct gaslink_job *job);
int gl_job_fail_state(struct gaslink_job *job, const char *what);
int gl_job_fail_busy(const struct gaslink_job *job);
int gl_job_check_conditions(struct gaslink_job *job);
void gl_job_enter(struct gaslink_job *job, enum gl_stage stage);
int gl_job_read(struct gaslink_job *job);
int gl_job_refresh(struct gaslink_job *job);
int gl_job_tick(struct gaslink_job *job, enum gaslink_step step, const char *text, int percent);

/* steps.c */
int gl_job_ask(struct gaslink_job *job, enum gaslink_step step, const char *text);
int gl_job_await_air(struct gaslink_job *job);
int gl_job_settle(struct gaslink_job *job, enum gl_medium medium);
int gl_job_apply(struct gaslink_job *job, enum gl_medium medium);
int gl_job_began(struct gaslink_job *job, int ret);
int gl_job_start(struct gaslink_job *job, const char *action, const char *arg);
int gl_job_ended(struct gaslink_job *job, int ret);
int gl_job_await_end(struct gaslink_job *job);
int gl_job_follow(struct gaslink_job *job, gl_poll_fn poll, void *context);

/* verify.c */
int gl_job_fail_reading(struct gaslink_job *job, const struct gl_job_gas *gas);
int gl_job_verify(struct gaslink_job *job);
int gl_job_verify_air(struct gaslink_job *job);
int gl_job_bump(struct gaslink_job *job);
int gl_job_clear(struct gaslink_job *job);

/* override.c */
void gl_job_plan_override(struct gaslink_job *job, const struct gl_override *override);
int gl_job_override(struct gaslink_job *job, const struct gl_override *override, const char *arg,
		    const char *arg2);
int gl_job_renew(struct gaslink_job *job, u64 now);
int gl_job_end_overrides(struct gaslink_job *job, int ret);
int gl_job_store_level(struct gaslink_job *job, double value);
int gl_job_report_level(struct gaslink_job *job, int ret);
int gl_job_restore_level(struct gaslink_job *job, int ret);

/* report.c */
const char *gl_procedure_name(enum gaslink_procedure procedure);
int gl_job_write_preview(struct gaslink_job *job);
void gl_job_write_report(struct gaslink_job *job, const char *result, const char *message);

#endif /* LIBGASLINK_JOB_H */
