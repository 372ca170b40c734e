// SPDX-License-Identifier: BSD-2-Clause
/* Writes a recording, whose format Documentation/diagnose.rst gives and gassim replays. */

#include <math.h>

#include "base/clock.h"
#include "diagnosis.h"
#include "files/file.h"

#define RECORDING_VERSION	1
#define NS_PER_S		1e9
/* Mail programs wrap longer lines. */
#define BYTES_PER_LINE		18

static void write_frame(FILE *out, const char *kind, const struct frame *frame, int64_t origin)
{
	fprintf(out, "%-7s %7.3f", kind, fmax(0, (double)(frame->time - origin) / NS_PER_S));
	for (size_t i = 0; i < frame->len; i++)
		fprintf(out, "%s %02x", i && i % BYTES_PER_LINE == 0 ? "\n               " : "",
			frame->bytes[i]);
	fputc('\n', out);
}

int save_recording(const struct diagnosis *d, const char *path)
{
	const struct transcript *t = heard(d);
	double turnaround = turnaround_of(&d->contact).median;
	char time[TIME_TEXT_SIZE];
	struct draft draft;
	FILE *out = draft_open(&draft);

	format_time(time, clock_ms(CLOCK_REALTIME));
	fprintf(out, "gaslink-recording %d\n# Written by gasctl %s at %s\n#\n", RECORDING_VERSION,
		gaslink_version(), time);
	print_diagnosis(out, "# ", d, "this file");
	if (t->lost)
		fprintf(out, "#\n# %u frames of the line were missed.\n", t->lost);

	fprintf(out,
		"\nmodel %s\nprotocol %s\naddress %d\nspeed %ld\nformat %s\nturnaround %.0f\n\n",
		*d->model ? d->model : "unknown", d->contact.protocol, t->address, d->contact.speed,
		d->contact.format, isnan(turnaround) ? 0 : turnaround);

	for (const struct exchange *e = NULL; (e = next_exchange(t, e));) {
		write_frame(out, "request", &e->sent, t->exchanges->sent.time);
		if (e->outcome == SILENCE)
			fputs("silence\n", out);
		else
			write_frame(out, e->outcome == DAMAGED ? "damaged" : "reply", &e->heard,
				    t->exchanges->sent.time);
	}
	fprintf(out, "end %zu\n", t->count);

	return draft_commit(&draft, path);
}
