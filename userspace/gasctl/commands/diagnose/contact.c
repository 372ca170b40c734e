// SPDX-License-Identifier: BSD-2-Clause
/* The figures of the line: its counters, its receiver, and the instrument's turnaround. */

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "base/stop.h"
#include "diagnosis.h"

#define NS_PER_MS		1e6
/* A receiver that holds bytes back hands them over after this much silence, at the latest. */
#define IDLE_CHARACTERS		8
/* Up to this many bytes at a time is explained by the host's delay, without a FIFO. */
#define PROMPT_BYTES		3

#define HART_LONG		0x80
#define HART_LEAST_PREAMBLES	5
#define HART_MOST_PREAMBLES	20

const char *const counter_names[COUNTERS] = {
	"requests", "timeouts", "retries", "bad_checks", "parity_errors", "noise_bytes", "jams",
	"echoes",
};

void contact_measure(struct diagnosis *d)
{
	struct contact *contact = &d->contact;
	struct gaslink_record *record;

	if (gaslink_line_statistics(d->line, &record))
		must(NULL);

	for (size_t i = 0; i < COUNTERS; i++)
		contact->counts[i] = number_of(record, counter_names[i]) - contact->before[i];
	contact->holds = number_of(record, "receiver_holds");
	if (text_of(record, "format")) {
		contact->speed = (long)number_of(record, "speed");
		copy_text(contact->format, sizeof(contact->format), text_of(record, "format"));
	}
	gaslink_record_free(record);
}

/* Discards the exchanges of an earlier attempt. */
void contact_begin(struct diagnosis *d, const char *protocol, int address)
{
	struct contact *contact = &d->contact;

	contact->protocol = protocol;
	transcript_begin(&contact->transcript, protocol, address);
	memset(contact->before, 0, sizeof(contact->before));
	contact_measure(d);
	memcpy(contact->before, contact->counts, sizeof(contact->before));
}

double character_ms(const struct contact *contact)
{
	int bits = 1 + 8 + (contact->format[1] != 'N') + (contact->format[2] == '2' ? 2 : 1);

	/* A pty does not keep the parity setting, but HART always has a parity bit. */
	if (contact->transcript.framing == FRAMING_HART && contact->format[1] == 'N')
		bits++;

	return 1000.0 * bits / (double)contact->speed;
}

/* How late the end of a frame can be handed over */
double receiver_delay_ms(const struct contact *contact)
{
	return (contact->holds <= PROMPT_BYTES ? contact->holds - 1 : IDLE_CHARACTERS) *
	       character_ms(contact);
}

/* Recorded frames have no preambles, but command 0 gives the number that each side sends. */
static double hart_preambles(const struct transcript *t)
{
	static const struct field wanted = { COMMAND(0), 3, U8 }, sent = { COMMAND(0), 12, U8 };
	double reply = value_of(t, sent);

	return fmin(fmax(value_of(t, wanted), HART_LEAST_PREAMBLES), HART_MOST_PREAMBLES) +
	       (reply <= HART_MOST_PREAMBLES ? reply : HART_LEAST_PREAMBLES);
}

static int compare_numbers(const void *a, const void *b)
{
	double x = *(const double *)a, y = *(const double *)b;

	return (x > y) - (x < y);
}

/* From the start of a request to the end of its reply, less the time of both on the wire */
struct turnaround turnaround_of(const struct contact *contact)
{
	const struct transcript *t = &contact->transcript;
	bool hart = t->framing == FRAMING_HART;
	double preambles = hart ? hart_preambles(t) : 0, times[MAX_EXCHANGES];
	size_t count = 0;

	for (const struct exchange *e = NULL; (e = next_exchange(t, e));) {
		double bytes = (double)(e->sent.len + e->heard.len) + preambles;
		double ms = (double)(e->heard.time - e->sent.time) / NS_PER_MS;

		/* A short frame may have had more preambles. */
		if (e->outcome >= REFUSED && (!hart || *e->sent.bytes & HART_LONG))
			times[count++] = round(fmax(0, ms - bytes * character_ms(contact)));
	}
	if (!count)
		return (struct turnaround){ NAN, NAN, NAN };

	qsort(times, count, sizeof(*times), compare_numbers);

	return (struct turnaround){ times[0], times[count / 2], times[count - 1] };
}

bool is_past(const struct diagnosis *d, int seconds)
{
	return clock_ms(CLOCK_MONOTONIC) - d->start >= seconds * INT64_C(1000);
}

bool is_fatal(struct diagnosis *d, int ret)
{
	if (*d->stopped)
		return true;

	if (stop_requested())
		append(d->stopped, sizeof(d->stopped), "the run was cancelled");
	else if (ret == -ECANCELED)
		append(d->stopped, sizeof(d->stopped), "the run reached its limit of %d s",
		       RUN_LIMIT_S);
	else if (ret == -ENODEV || ret == -EACCES || ret == -ENOMEM)
		copy_text(d->stopped, sizeof(d->stopped), gaslink_error());

	return *d->stopped;
}
