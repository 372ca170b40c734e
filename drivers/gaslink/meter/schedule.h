/* SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause */
/* The order in which the instruments on one line are polled. */
#ifndef GASLINK_METER_SCHEDULE_H
#define GASLINK_METER_SCHEDULE_H

#include "meter.h"

/* On one port of the driver */
#define GASLINK_MAX_INSTRUMENTS	64

/**
 * struct gaslink_schedule_entry - an instrument's place in the schedule
 * @meter: in: its meter
 * @asked: the period that its user wants
 * @paused: in: it is not polled for now
 */
struct gaslink_schedule_entry {
	struct gaslink_meter *meter;
	u64 asked;
	bool paused;

	/* private: */
	struct gaslink_schedule_entry *next;
	u64 due;
	u64 cost;			/* the average duration of a poll */
	u8 failures;			/* in a row */
};

/* Starts as all zeros. */
struct gaslink_schedule {
	struct gaslink_schedule_entry *first;
	u64 probe_after;		/* until then, probes use only idle time */
};

void gaslink_schedule_add(struct gaslink_schedule *s, struct gaslink_schedule_entry *entry,
			  struct gaslink_meter *meter, u64 now);
void gaslink_schedule_remove(struct gaslink_schedule *s, struct gaslink_schedule_entry *entry);
void gaslink_schedule_set_period(struct gaslink_schedule_entry *entry, u64 period, u64 now);
void gaslink_schedule_hasten(struct gaslink_schedule_entry *entry, u64 now);
struct gaslink_schedule_entry *gaslink_schedule_next(struct gaslink_schedule *s, u64 now,
						     u64 *wake);
void gaslink_schedule_done(struct gaslink_schedule *s, struct gaslink_schedule_entry *entry,
			   enum gaslink_meter_result result, u64 start, u64 end);

#endif /* GASLINK_METER_SCHEDULE_H */
