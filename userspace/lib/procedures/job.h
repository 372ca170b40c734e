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

/* Something that a job sets on the instrument and must take back. */
struct gl_lease {
	const char *what;		/* what is left if that fails, for people */
	const char *take;		/* the action that sets it */
	const char *give_back;		/* the action that ends it */
	const char *off;		/* that one's argument */
	bool lapses;			/* it ends after 15 minutes, so it is renewed */
	bool needs_clean_air;		/* it may not end while there is gas */
	int (*held)(struct gaslink_dev *dev);	/* 1, 0 or an error; NULL if it cannot be read */
};

/* One procedure of one model. */
struct gl_procedure {
	const struct gaslink_param *options;	/* those it has beside the common ones */
	bool when_warming;		/* it may run during warm-up */
	bool when_busy;			/* it may start in the state maintenance */
	int (*plan)(struct gaslink_job *job);	/* with reads only; sets the level and the text */
	int (*run)(struct gaslink_job *job);
};

struct gl_taken {
	struct gl_lease lease;
	char args[2][GL_ARG_SIZE];
	u64 time;
};

/* A procedure to be run on an instrument. */
struct gaslink_job {
	struct gaslink_dev *dev;
	enum gaslink_procedure kind;
	const struct gl_procedure *procedure;
	struct gl_value options[GL_MAX_OPTIONS];	/* as gaslink_job_option() orders them */
	atomic_bool cancelled;
	gaslink_progress_fn progress;
	void *context;

	struct gaslink_record *identity;	/* from gaslink_identify() */
	struct gl_gas gas;
	const char *channel;		/* label of the one to follow, or NULL for the first */
	double level;			/* the test gas, in that channel's unit */
	double clean;			/* what that channel reads in clean air */
	double before;			/* its reading in the test gas */
	double after;			/* likewise, afterwards */

	struct gaslink_reading *reading;
	u64 looked;			/* when the reading came */
	unsigned int offline;		/* how many in a row were offline */
	u64 next_tick;			/* when to look again */
	bool warm;			/* it was seen past its warm-up */
	bool blind;			/* the instrument gives no reading throughout */
	bool promised;			/* the user saw a plan that checks the gas */
	bool waived;			/* it says why it has no reading; the user was told */
	bool unchecked;			/* a check of the gas was passed over for that */
	bool gassed;			/* there may be test gas on the sensor */
	bool working;			/* an adjustment was started, and has no verdict yet */
	const char *applied;		/* the last one reported as done, such as "zero" */
	bool new_level;			/* its calibration level was changed */
	bool passed;			/* whatever happens while tidying up */
	bool aborted;			/* it had to be aborted after that */
	struct gl_taken taken[GL_MAX_LEASES];	/* oldest first */
	size_t leases;

	char plan[GASLINK_TEXT_MAX];
	char apply[GL_SENTENCE];	/* the sentence that asks for gas */
	char note[GL_ERROR_SIZE / 2];	/* what to add to the report's message */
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
