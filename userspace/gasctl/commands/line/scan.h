/* SPDX-License-Identifier: BSD-2-Clause */
#ifndef GASCTL_SCAN_H
#define GASCTL_SCAN_H

#include "files/line.h"
#include "output/tree.h"

#define MAX_SETTINGS	64
#define ADDRESSES	256

struct setting {
	const struct protocol *protocol;
	long speed;
	const char *format;
	bool usual;			/* a default, tried at all the usual addresses */
	bool unsupported;		/* by the UART */
	bool garbled;			/* bytes came, but no valid reply */
	bool tried[ADDRESSES];
	bool described[ADDRESSES];	/* a described model has this default */
};

struct scan {
	struct gaslink_line *line;
	bool is_port;
	struct line given;
	long first, last;
	struct setting settings[MAX_SETTINGS];
	size_t count;
	size_t unsupported;
	const struct setting *answered;	/* the setting at which an instrument was found */
	struct json_object *found[ADDRESSES];
};

/* Whether instruments with these settings can share a line. Stop bits do not matter. */
static inline bool same_line(const struct setting *a, const struct setting *b)
{
	return a->protocol == b->protocol && a->speed == b->speed && a->format[1] == b->format[1];
}

/* scan-report.c. @model is NULL for a device that was not identified. */
void scan_report_device(struct scan *scan, const struct setting *setting, int address,
			const char *model, const char *format);

/* Ends the report, says what was not tried, and returns the exit status. */
int scan_report_end(struct scan *scan, int ret);

#endif
