// SPDX-License-Identifier: GPL-2.0-only OR BSD-2-Clause
/*
 * The most overdue instrument is polled next, so a saturated line is shared in
 * rounds. An offline instrument is probed at growing intervals, in idle time if
 * there is any.
 */

#include "schedule.h"

/* Probes come 1, 2, then 4 s apart. */
#define BACK_OFF_STEPS		3
/* On a saturated line, working instruments get this many times the duration of a probe. */
#define WORKING_SHARE		14
/* The longest duration counted for a probe: a HART try behind a UART that holds whole frames. */
#define LONGEST_PROBE_MS	1500
/* The limit for the poll that first fails. It is lower, so that a short outage ends soon. */
#define RETRIES_MS		1000
#define FULL_LOAD		1024

void gaslink_schedule_add(struct gaslink_schedule *s, struct gaslink_schedule_entry *entry,
			  struct gaslink_meter *meter, u64 now)
{
	struct gaslink_schedule_entry **link = &s->first;

	*entry = (struct gaslink_schedule_entry) {
		.meter = meter,
		.asked = NSEC_PER_SEC,
		.due = now,
		.cost = GL_MS(meter->cost_ms),
	};
	while (*link)
		link = &(*link)->next;
	*link = entry;
}

void gaslink_schedule_remove(struct gaslink_schedule *s, struct gaslink_schedule_entry *entry)
{
	struct gaslink_schedule_entry **link = &s->first;

	while (*link != entry)
		link = &(*link)->next;
	*link = entry->next;
}

/* Makes the instrument due, if it is not. */
void gaslink_schedule_hasten(struct gaslink_schedule_entry *entry, u64 now)
{
	entry->due = min_t(u64, entry->due, now);
}

/* A sample's lifetime depends on the period, so a new period needs a new sample. */
void gaslink_schedule_set_period(struct gaslink_schedule_entry *entry, u64 period, u64 now)
{
	entry->asked = max_t(u64, period, 1);
	gaslink_schedule_hasten(entry, now);
}

/*
 * The load is calculated from the models' nominal costs. A measured load would
 * fall as soon as the longer intervals applied, and the line would alternate
 * between saturated and not.
 */
static void schedule_pace(const struct gaslink_schedule *s, struct gaslink_schedule_entry *entry)
{
	const struct gaslink_schedule_entry *e;
	u64 round = 0, load = 0;

	for (e = s->first; e; e = e->next) {
		if (e->failures && e != entry)
			continue;
		round += e->cost;
		load += div64_u64(GL_MS(e->meter->cost_ms) * FULL_LOAD, e->asked);
	}

	entry->meter->period = max_t(u64, entry->asked, round);
	entry->meter->line_saturated = load > FULL_LOAD;
}

/**
 * gaslink_schedule_next() - choose the instrument to poll now
 * @s: the schedule
 * @now: the time
 * @wake: if there is none, when to ask again; GL_NEVER if none is scheduled
 *
 * Return: its entry, with the meter's period set, or NULL.
 */
struct gaslink_schedule_entry *gaslink_schedule_next(struct gaslink_schedule *s, u64 now,
						     u64 *wake)
{
	struct gaslink_schedule_entry *working = NULL, *offline = NULL, *e;

	for (e = s->first; e; e = e->next) {
		struct gaslink_schedule_entry **first = e->failures ? &offline : &working;

		if (!e->paused && (!*first || e->due < (*first)->due))
			*first = e;
	}

	e = working;
	*wake = working ? working->due : GL_NEVER;
	if (offline) {
		u64 start = max_t(u64, now, offline->due);

		if (start + offline->cost > *wake)
			start = max_t(u64, start, s->probe_after);
		if (start <= now || start < *wake) {
			*wake = start;
			e = offline;
		}
	}
	if (!e || *wake > now)
		return NULL;

	schedule_pace(s, e);
	return e;
}

/* Accounts for a call of gaslink_meter_poll() that ran from @start to @end. */
void gaslink_schedule_done(struct gaslink_schedule *s, struct gaslink_schedule_entry *entry,
			   enum gaslink_meter_result result, u64 start, u64 end)
{
	u64 cost = end - start;

	if (result == GL_METER_FAILED) {
		u64 most = GL_MS(entry->failures ? LONGEST_PROBE_MS : RETRIES_MS);

		entry->failures = min_t(int, entry->failures + 1, BACK_OFF_STEPS);
		entry->due = end + ((u64)NSEC_PER_SEC << (entry->failures - 1));
		entry->cost = cost;
		s->probe_after = end + WORKING_SHARE * min_t(u64, cost, most);
		return;
	}

	entry->failures = 0;
	entry->cost = (3 * entry->cost + cost) >> 2;
	/* Keep the period steady, but do not catch up on more than one missed sample. */
	entry->due = result == GL_METER_AGAIN ? start :
		     max_t(u64, entry->due + entry->asked, start);
}
