// SPDX-License-Identifier: BSD-2-Clause
/* The use of a wire, from the simulator's log and not from what a master says of itself. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "bench.h"

/* The log's times are rounded to microseconds. */
#define ROUNDING_S	0.000002

/* Two digits and a space a byte, up to the remark. */
static unsigned int frame_len(const char *hex)
{
	return strcspn(hex, "#") / strlen("FF ");
}

struct exchanges read_exchanges(const char *log)
{
	FILE *file = fopen(log, "re");
	struct exchanges all = {};
	struct exchange next = {};
	size_t room = 0, size = 0;
	char *entry = NULL;

	if (!file)
		fail(errno, log);

	while (getline(&entry, &size, file) > 0 && strchr(entry, '\n')) {
		char *rest;
		double time = strtod(entry, &rest);

		if (!strncmp(rest, " request ", strlen(" request "))) {
			rest += strlen(" request ");
			next = (struct exchange) { .request_len = frame_len(rest) };
			next.request_end = time;
		} else if (!strncmp(rest, " reply ", strlen(" reply ")) && next.request_len) {
			next.reply_len = frame_len(rest + strlen(" reply "));
			next.reply_end = time;
			if (all.count == room) {
				room = 2 * room + 1;
				all.at = reallocarray(all.at, room, sizeof(next));
			}
			if (!all.at)
				abort();
			all.at[all.count++] = next;
			next.request_len = 0;
		}
	}
	free(entry);
	fclose(file);
	if (all.count < 2)
		fail(ENODATA, log);

	return all;
}

/* From the end of one reply to the end of another, so that no exchange counts in part. */
struct usage wire_usage(const struct kind *kind, const char *log, double seconds)
{
	double character = (double)kind->bits / kind->baud, silence = kind->silence_ms / 1e3;
	struct exchanges all = read_exchanges(log);
	const struct exchange *last = all.at + all.count - 1, *e = last;
	double needed = 0, too_soon = 0;
	struct usage usage;

	for (; e > all.at && e->reply_end > last->reply_end - seconds; e--) {
		double start = e->request_end - e->request_len * character;

		needed += (e->request_len + e->reply_len) * character;
		needed += kind->turnaround_ms / 1e3 + silence;
		too_soon += start - e[-1].reply_end < silence - ROUNDING_S;
	}

	usage.share = needed / (last->reply_end - e->reply_end);
	usage.short_silences = too_soon / (double)(last - e);
	free(all.at);

	return usage;
}
