/* SPDX-License-Identifier: BSD-2-Clause */
/* The whole core, link, meters and schedule, on a line that gassim plays in virtual time. */
#ifndef UNIT_PLANT_H
#define UNIT_PLANT_H

#include <math.h>

#include "check.h"
#include "line.h"
#include "meter/schedule.h"

#define PLANT_INSTRUMENTS	32

/* In IIO's unit of concentration, the percent */
#define PPM			0.0001

/**
 * struct instrument - one that is being polled
 * @meter: under test
 * @entry: its place in the schedule
 * @plant: where it is
 * @samples: how many were delivered
 * @turns: polls, whatever came of them
 * @line_time: that those took
 * @longest_gap: between two samples
 * @last_sample: when that was delivered
 * @layout: as a driver has registered it
 * @registrations: how often it had to
 */
struct instrument {
	struct gaslink_meter meter;
	struct gaslink_schedule_entry entry;
	struct plant *plant;
	int samples, turns;
	u64 line_time, longest_gap, last_sample;
	struct gaslink_layout layout;
	int registrations;
};

/**
 * struct plant - one line
 * @line: its near end
 * @sim: its far end
 * @schedule: under test
 * @at: the instruments; the checks below are about the first
 * @count: how many
 * @guarded: whenever its channel 0 can be read, that must give @truth
 * @truth: in IIO's unit
 * @watch: if set, is called whenever a reader might see something new
 * @tamper: if set, may change each reply before the meter sees it
 */
struct plant {
	struct line line;
	struct gassim *sim;
	struct gaslink_schedule schedule;
	struct instrument at[PLANT_INSTRUMENTS];
	int count;
	bool guarded;
	double truth;
	void (*watch)(struct plant *p);
	void (*tamper)(struct gaslink_xfer *xfer);
};

/* An empty line that suits @model. */
struct plant *plant_for(const char *name);
/* Polls an instrument, which gassim may or may not have. */
struct instrument *plant_poll(struct plant *p, const char *model, u8 address);
/* A line with one instrument that has given its first sample. @keys are gassim's. */
struct plant *plant_with(const char *model, const char *keys);
/* The same, but with gassim's @faults, such as "ignore command=9", from the start. */
struct plant *plant_lacking(const char *model, const char *keys, const char *faults);

void run(struct plant *p, u64 ms);
/* Runs until the first instrument has delivered so many more samples. */
void run_samples(struct plant *p, int samples);
/* Sends a request of a user's own, as the character device does. */
int request(struct plant *p, struct gaslink_xfer *xfer);
void guard(struct plant *p, double truth);

/* Runs a command of gassim, in which "$" stands for the first instrument. */
const char *sim(struct plant *p, const char *format, ...) __attribute__((format(printf, 2, 3)));
/* Sets keys of the first instrument, and gives the meter time to notice. */
void change(struct plant *p, const char *keys);
long counter(struct plant *p, const char *name);

const struct gaslink_chan *channel(struct plant *p, const char *label);
/* Returns the errno, or 0 and the value in IIO's unit. */
int read_channel(struct instrument *inst, unsigned int chan, double *value);
const char *state_of(struct instrument *inst);
const char *health_of(struct plant *p);
bool knows_alarms(struct plant *p);
/* The names, each between spaces. */
const char *conditions(struct plant *p);
bool has_condition(struct plant *p, const char *name);
double level_of(struct plant *p, int alarm);

void check_reading(const char *file, int line, struct plant *p, const char *label, int error,
		   double wanted, double slack);

#define READS_ABOUT(p, label, value, slack) \
	check_reading(__FILE__, __LINE__, p, label, 0, value, slack)
#define READS(p, label, value)		READS_ABOUT(p, label, value, 0)
#define REFUSES(p, label, error)	check_reading(__FILE__, __LINE__, p, label, error, 0, 0)
#define STATE(p, name)			SAME_TEXT(state_of((p)->at), name)
#define HEALTH(p, name)			SAME_TEXT(health_of(p), name)
#define ALARMS(p, bits)			EQUAL((p)->at->meter.sample.alarms, bits)

#endif
