/* SPDX-License-Identifier: BSD-2-Clause */
/* Guided procedures: what a model's file provides, and the steps it builds them from. */
#ifndef LIBGASLINK_JOB_H
#define LIBGASLINK_JOB_H

#include <stdatomic.h>

#include "settings/settings.h"

#define GL_MAX_OPTIONS	16
#define GL_MAX_LEASES	3
#define GL_MAX_GASES	6
#define GL_MAX_POINTS	1024
#define GL_ARG_SIZE	32
#define GL_SENTENCE	160
/* The part of the range that noise may take */
#define GL_NOISE	0.02
/* The part of the way from clean air to the test gas that shows that gas has arrived */
#define GL_ARRIVED	0.2
/* Gas that was applied shows within this time. */
#define GL_ARRIVAL_S	60
/* A reading is given up on once it is this many times its doubt from its limits. */
#define GL_HOPE		4
/* An adjustment shows within this time. */
#define GL_LAG_S	10

/* Something that a job sets on the instrument and must take back. */
struct gl_lease {
	const char *name;		/* for programs */
	const char *what;		/* what is left if that fails, for people */
	const char *take;		/* the action that sets it */
	const char *give_back;		/* the action that ends it */
	const char *off;		/* that one's argument */
	bool lapses;			/* it ends after 15 minutes, so it is renewed */
	bool needs_clean_air;		/* it may not end while there is gas */
	bool holds_calibration;		/* ending it early may discard a calibration */
	int (*held)(struct gaslink_dev *dev);	/* 1, 0 or an error; NULL if it cannot be read */
};

/* One procedure of one model. */
struct gl_procedure {
	const struct gaslink_param *options;	/* those it has beside the common ones */
	const struct gaslink_param *limits;	/* those that set its limits, or NULL */
	bool when_warming;		/* it may run during warm-up */
	bool when_busy;			/* it may start in the state maintenance */
	bool judges;			/* a bump test that the instrument judges by itself */
	int (*plan)(struct gaslink_job *job);	/* with reads only; sets the level and the text */
	int (*run)(struct gaslink_job *job);
};

struct gl_taken {
	const struct gl_lease *lease;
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
	double step;			/* the coarsest that its readings may be rounded to */
	double zero_limit;		/* the part of the range that a zero may hide */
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
	u64 looked;			/* when the reading came */
	u64 asked;			/* when the last question was answered */
	u64 epoch;			/* earlier readings say nothing of the present trend */
	u64 next_tick;			/* when to look again */
	struct gl_point trace[GL_MAX_POINTS];
	size_t points;
	enum gl_stage stage;
	unsigned int offline;		/* how many in a row were offline */
	bool warm;			/* it was seen past its warm-up */
	bool blind;			/* the instrument gives no reading throughout */
	bool promised;			/* the user saw a plan that checks the gas */
	bool waived;			/* it says why it has no reading; the user was told */
	bool unchecked;			/* a check of the gas was passed over for that */
	bool gassed;			/* there may be test gas on the sensor */
	bool working;			/* an adjustment was started, and has no verdict yet */
	const char *applied;		/* the last one reported as done, such as "zero" */
	double old_level;		/* its setting "calibration_level", if the job changes it */
	bool new_level;			/* that was done */
	bool proved;			/* a reading after the adjustment was right */
	bool miscalibrated;		/* one was wrong */
	bool passed;			/* whatever happens while tidying up */
	bool aborted;			/* it had to be aborted after that */
	const struct gl_lease *planned[GL_MAX_LEASES];
	struct gl_taken taken[GL_MAX_LEASES];	/* oldest first */
	size_t leases;
	char left_on[GL_SENTENCE];	/* the names of what could not be undone */

	char plan[GASLINK_TEXT_MAX];
	char apply[GL_SENTENCE];	/* the sentence that asks for gas */
	char note[GL_ERROR_SIZE / 2];	/* what to add to the report's message */
	struct gaslink_record *preview;
	struct gaslink_record *undo;
	struct gaslink_record *report;
};

/* Polls that may pass before an instrument shows that it has begun */
#define GL_GRACE_POLLS	4

/* What an instrument that leads the procedure is doing. */
struct gl_phase {
	void *context;		/* as given to gl_job_follow() */
	enum gaslink_step step;	/* PROGRESS, or APPLY while it waits for gas */
	const char *text;	/* for PROGRESS */
	int percent;
	bool done;
	unsigned int polls;	/* before this one */
	unsigned int seen;	/* the poll function's own */
};

/* Gets the last phase, which at first has only its context. */
typedef int (*gl_poll_fn)(struct gaslink_job *job, struct gl_phase *phase);

/* Where a reading is, and how far from there it may yet settle: INFINITY if nothing tells. */
struct gl_trend {
	double value;
	double doubt;
};

#define GL_LEVEL_OPTION(help) \
	{ "level", help, GASLINK_OPTIONAL | GL_ABOVE_MIN, GL_GAS_LEVEL(0), \
	  GL_RANGE(0, GL_MAX_LEVEL) }
#define GL_PERCENT_OPTION(name, help) \
	{ name, help, GASLINK_OPTIONAL, GL_SCALED(0, 2, 0.1), .unit = "%", GL_RANGE(0.1, 100) }
#define GL_MAX_ZERO_OPTION \
	GL_PERCENT_OPTION("max_zero", "the most that may be taken for zero, as a part of the range")
#define GL_MAX_CORRECTION_OPTION \
	GL_PERCENT_OPTION("max_correction", "how far the reading may be from the gas beforehand")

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

/* look.c */
double gl_job_value(const struct gaslink_job *job, const struct gl_job_gas *gas);
bool gl_job_has_values(const struct gaslink_job *job);
bool gl_job_needs_adjusting(const struct gaslink_job *job);
bool gl_job_knows_cause(const struct gaslink_job *job);
int gl_job_fail_state(struct gaslink_job *job, const char *what);
int gl_job_fail_busy(const struct gaslink_job *job);
int gl_job_check_conditions(struct gaslink_job *job);
void gl_job_enter(struct gaslink_job *job, enum gl_stage stage);
int gl_job_look(struct gaslink_job *job);
int gl_job_refresh(struct gaslink_job *job);
int gl_job_tick(struct gaslink_job *job, enum gaslink_step step, const char *text, int percent);

/* steps.c */
int gl_job_ask(struct gaslink_job *job, enum gaslink_step step, const char *text);
int gl_job_await_air(struct gaslink_job *job);
int gl_job_settle(struct gaslink_job *job, enum gl_medium medium);
int gl_job_apply(struct gaslink_job *job, enum gl_medium medium);
int gl_job_began(struct gaslink_job *job, int ret);
int gl_job_start(struct gaslink_job *job, const char *action, const char *arg);
int gl_job_verdict(struct gaslink_job *job, int ret);
int gl_job_await_end(struct gaslink_job *job);
int gl_job_follow(struct gaslink_job *job, gl_poll_fn poll, void *context);

/* verify.c */
int gl_job_fail_reading(struct gaslink_job *job, const struct gl_job_gas *gas);
int gl_job_verify(struct gaslink_job *job);
int gl_job_verify_air(struct gaslink_job *job);
int gl_job_bump(struct gaslink_job *job);
int gl_job_clear(struct gaslink_job *job);

/* lease.c */
void gl_job_plan_lease(struct gaslink_job *job, const struct gl_lease *lease);
int gl_job_take(struct gaslink_job *job, const struct gl_lease *lease, const char *arg,
		const char *arg2);
int gl_job_renew(struct gaslink_job *job, u64 now);
int gl_job_give_back(struct gaslink_job *job, int ret);
int gl_job_store_level(struct gaslink_job *job, double value);
int gl_job_restore_level(struct gaslink_job *job, int ret);

/* report.c */
const char *gl_procedure_name(enum gaslink_procedure procedure);
int gl_job_write_preview(struct gaslink_job *job);
void gl_job_write_report(struct gaslink_job *job, const char *result, const char *message);

#endif /* LIBGASLINK_JOB_H */
