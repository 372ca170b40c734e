// SPDX-License-Identifier: BSD-2-Clause
/* From the last stop bit of a reply, by the simulator's log, to a program having the event. */

#include <errno.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

#define ALARMS		200
/* By the counted clock they hardly differ. */
#define COUNTED_ALARMS	20
/* Long enough for the levels to be read, and for a Bright's block read to be proved. */
#define SETTLE_S	4

static const struct alarm {
	const struct kind *kind;
	/* Above the first level and below the second */
	double gas;
	/* It shows this many replies after the one with the gas. */
	unsigned int later;
} alarms[] = {
	{ &xgardiq, 30, 1 },
	{ &bright, 30, 0 },
	{ &ir700, 2000, 0 },
};

static double await_event(struct line *line, double gas, const char *wanted)
{
	const char *event;
	double time;

	must(rig_sim(&line->rig, "set %s gas=%g", line->kind.model, gas), "gassim");
	must(wait_fd(line->iio->events, POLLIN) ? 0 : ETIMEDOUT, wanted);
	event = iio_next_event(line->iio);
	time = now();
	must(strcmp(event, wanted) ? EPROTO : 0, event);

	return time;
}

/* The sample's own time says which reply it was, however late the program is woken. */
static double sample_time(struct line *line)
{
	struct gas_scan scan;

	do
		must(iio_next_scan(line->iio, &scan, sizeof(scan)), "reading the buffer");
	while (!(scan.status & STATUS_ALARM1));

	return (double)scan.time / 1e9;
}

/* Takes from each of @times the end of the reply that came @later after the one @heard. */
static void to_delays(const struct line *line, unsigned int later, const double *heard,
		      double *times, int count)
{
	struct exchanges all = read_exchanges(line->log);
	size_t at = 0;

	for (int i = 0; i < count; i++) {
		while (at + 1 < all.count && all.at[at + 1].reply_end <= heard[i])
			at++;
		if (at + later >= all.count)
			fail(ENODATA, "finding the reply");
		times[i] = (times[i] - all.at[at + later].reply_end) * 1e3;
	}
	free(all.at);
}

void alarm_delay(const struct kind *kind)
{
	int count = counted ? COUNTED_ALARMS : ALARMS;
	static double ours[ALARMS], from_gas[ALARMS], theirs[ALARMS], heard[ALARMS];
	const struct alarm *alarm = alarms;
	struct kind quick = *kind;
	struct line *line;
	struct peer peer;

	while (alarm->kind != kind)
		alarm++;
	/* It is no part of the delay, and would only make the run longer. */
	if (!counted)
		quick.turnaround_ms = 5;

	line = line_simulate(&quick, 1);
	/* The Bright takes a new value once a second. */
	must(rig_sim(&line->rig, "set line time_scale=100"), "gassim");
	line_drive(line, FLAT_OUT);
	pause_for(SETTLE_S);
	for (int i = 0; i < count; i++) {
		line_record(line);
		ours[i] = await_event(line, alarm->gas, "alarm1 rising");
		heard[i] = sample_time(line);
		await_event(line, 0, "alarm1 falling");
	}
	line_detach(line);
	memcpy(from_gas, ours, sizeof(ours));
	to_delays(line, 0, heard, from_gas, count);
	to_delays(line, alarm->later, heard, ours, count);

	/* The peer only has the reply by then, and has judged nothing. */
	peer_open(&peer, line);
	for (int i = 0; i < count; i++) {
		must(peer_ask(&peer) ? 0 : ETIMEDOUT, "the peer's request");
		theirs[i] = now();
	}
	peer_close(&peer);
	pause_for(0.1);
	to_delays(line, 0, theirs, theirs, count);

	report(percentile(ours, count, 50), percentile(theirs, count, 50), NO_TARGET,
	       "ms to the event, median of %d", count);
	report(percentile(ours, count, 99), percentile(theirs, count, 99), AT_MOST(5),
	       "ms to the event, 99th percentile");
	if (alarm->later)
		report(percentile(from_gas, count, 99), NO_PEER, NO_TARGET,
		       "the same from the reply with the gas");
}
