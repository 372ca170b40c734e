/* SPDX-License-Identifier: BSD-2-Clause */
/* Guided procedures: what a model's file provides, and the steps it builds them from. */
#ifndef LIBGASLINK_JOB_H
#define LIBGASLINK_JOB_H

#include <stdatomic.h>

#include "settings/settings.h"

#define GL_MAX_OPTIONS	10
#define GL_MAX_LEASES	3
#define GL_ARG_SIZE	32
#define GL_SENTENCE	160
/* The part of the range that noise may take */
#define GL_NOISE	0.02

/**
 * struct gl_lease - something that a job sets on the instrument and must take back
 * @what: for people: what is left if that fails
 * @take: the action that sets it
 * @give_back: the action that ends it
 * @off: that one's argument
 * @lapses: it ends by itself after 15 minutes, so it is renewed
 * @needs_clean_air: it may not end while there is gas
 * @held: 1 if it is set, 0 if not, or an error; NULL if that cannot be read
 */
struct gl_lease {
	const char *what;
	const char *take;
	const char *give_back;
	const char *off;
	bool lapses;
	bool needs_clean_air;
	int (*held)(struct gaslink_dev *dev);
};

/**
 * struct gl_procedure - one procedure of one model
 * @options: those it has beside the common ones
 * @when_warming: it may run during warm-up
 * @when_busy: it may start while the instrument's state is maintenance
 * @plan: check with reads only, set the job's level, and describe it with gl_job_say()
 * @run: do it
 */
struct gl_procedure {
	const struct gaslink_param *options;
	bool when_warming;
	bool when_busy;
	int (*plan)(struct gaslink_job *job);
	int (*run)(struct gaslink_job *job);
};

struct gl_taken {
	struct gl_lease lease;
	char args[2][GL_ARG_SIZE];
	u64 time;
};

/**
 * struct gaslink_job - a procedure to be run on an instrument
 * @dev: the instrument
 * @kind: which procedure
 * @procedure: the model's form of it
 * @options: the values given, in the order of gaslink_job_option()
 * @cancelled: the caller wants it to end
 * @progress: the caller's function
 * @context: its argument
 * @identity: from gaslink_identify()
 * @gas: the instrument's gas
 * @channel: label of the channel to follow, or NULL for the first
 * @level: the test gas, in that channel's unit
 * @clean: what that channel reads in clean air
 * @before: its reading in the test gas
 * @after: likewise, afterwards
 * @reading: the newest reading
 * @looked: when it came
 * @offline: how many in a row were offline
 * @next_tick: when to look again
 * @warm: it was seen past its warm-up
 * @blind: the instrument gives no reading throughout
 * @promised: the plan that the user has seen was made with a reading
 * @waived: it has given no reading so far, for a reason of its own, and the user was told
 * @unchecked: a check of the gas was passed over for that
 * @gassed: there may be test gas on the sensor
 * @working: an adjustment was started, and the instrument has not told how it ended
 * @applied: the last that it has reported as done, such as "zero"; or NULL
 * @new_level: its calibration level was changed
 * @passed: it has succeeded, whatever happens while tidying up
 * @aborted: it had to be aborted after that
 * @taken: the leases, oldest first
 * @leases: how many
 * @plan: for gaslink_job_plan()
 * @apply: the sentence that asks for gas
 * @note: what to add to the report's message
 * @report: for gaslink_job_report()
 */
struct gaslink_job {
	struct gaslink_dev *dev;
	enum gaslink_procedure kind;
	const struct gl_procedure *procedure;
	struct gl_value options[GL_MAX_OPTIONS];
	atomic_bool cancelled;
	gaslink_progress_fn progress;
	void *context;

	struct gaslink_record *identity;
	struct gl_gas gas;
	const char *channel;
	double level;
	double clean;
	double before;
	double after;

	struct gaslink_reading *reading;
	u64 looked;
	unsigned int offline;
	u64 next_tick;
	bool warm;
	bool blind;
	bool promised;
	bool waived;
	bool unchecked;
	bool gassed;
	bool working;
	const char *applied;
	bool new_level;
	bool passed;
	bool aborted;
	struct gl_taken taken[GL_MAX_LEASES];
	size_t leases;

	char plan[GASLINK_TEXT_MAX];
	char apply[GL_SENTENCE];
	char note[GL_ERROR_SIZE / 2];
	struct gaslink_record *report;
};

/* Polls that may pass before an instrument shows that it has begun */
#define GL_GRACE_POLLS	4

/* What an instrument that leads the procedure is doing. */
struct gl_phase {
	const void *context;	/* as given to gl_job_follow() */
	enum gaslink_step step;	/* PROGRESS, or APPLY while it waits for gas */
	const char *text;	/* for PROGRESS */
	int percent;
	bool done;
	unsigned int polls;	/* before this one */
	unsigned int seen;	/* the poll function's own */
};

/* Gets the last phase, which at first has only its context. */
typedef int (*gl_poll_fn)(struct gaslink_job *job, struct gl_phase *phase);

#define GL_LEVEL_OPTION(help) \
	{ "level", help, GASLINK_OPTIONAL | GL_ABOVE_MIN, GL_GAS_LEVEL(0), \
	  GL_RANGE(0, GL_MAX_LEVEL) }
#define GL_TOLERANCE_OPTION \
	{ "tolerance", "how far the reading may be from the test gas; 20 by default", \
	  GASLINK_OPTIONAL, GL_UINT(0, 1), .unit = "%", GL_RANGE(1, 100) }

#define gl_job_say(job, ...)	gl_append((job)->plan, sizeof((job)->plan), __VA_ARGS__)
#define gl_job_note(job, ...)	gl_append((job)->note, sizeof((job)->note), __VA_ARGS__)

/* options.c */
double gl_job_number(const struct gaslink_job *job, const char *option, double otherwise);
const char *gl_job_text(const struct gaslink_job *job, const char *option, const char *otherwise);
int gl_job_plan_level(struct gaslink_job *job, double usual);
void gl_job_plan_zero(struct gaslink_job *job);

/* look.c */
const struct gaslink_field *gl_job_channel(const struct gaslink_job *job);
double gl_job_gas(const struct gaslink_job *job);
bool gl_job_excused(const struct gaslink_job *job);
int gl_job_fail_state(struct gaslink_job *job, const char *what);
int gl_job_look(struct gaslink_job *job);
int gl_job_refresh(struct gaslink_job *job);
int gl_job_tick(struct gaslink_job *job, enum gaslink_step step, const char *text, int percent);

/* steps.c: @expected is a reading that passes for no gas, or this. */
#define GL_TEST_GAS	NAN

int gl_job_ask(struct gaslink_job *job, enum gaslink_step step, const char *text);
int gl_job_confirm(struct gaslink_job *job, double expected);
int gl_job_await(struct gaslink_job *job, double expected);
int gl_job_settle(struct gaslink_job *job, double expected);
int gl_job_apply(struct gaslink_job *job);
int gl_job_store_level(struct gaslink_job *job, double value);
int gl_job_start(struct gaslink_job *job, const char *action, const char *arg);
int gl_job_verdict(struct gaslink_job *job, int ret);
int gl_job_sit_out(struct gaslink_job *job);
int gl_job_follow(struct gaslink_job *job, gl_poll_fn poll, const void *context);
int gl_job_verify(struct gaslink_job *job, double margin);
int gl_job_verify_gas(struct gaslink_job *job);
int gl_job_compare(struct gaslink_job *job);
int gl_job_check_gas(struct gaslink_job *job);
int gl_job_clear(struct gaslink_job *job);

/* lease.c */
int gl_job_take(struct gaslink_job *job, const struct gl_lease *lease, const char *arg,
		const char *arg2);
int gl_job_renew(struct gaslink_job *job, u64 now);
int gl_job_give_back(struct gaslink_job *job, int ret);

#endif /* LIBGASLINK_JOB_H */
