/* SPDX-License-Identifier: BSD-2-Clause */
/* Which instrument each Modbus unit stands for. Its samples then go to the unit's registers. */
#ifndef GASCTL_UNITS_H
#define GASCTL_UNITS_H

#include "files/line.h"
#include "sources/source.h"

/**
 * struct wanted - an instrument as the user has named it
 * @source: the name of the poller's source, which must last; NULL for none
 * @target: a name or a tty there, or empty
 * @model: or NULL for any
 * @address: or GASLINK_ANY_ADDRESS. With no @target either, the source must have only one.
 */
struct wanted {
	const char *source;
	char target[TTY_PATH_SIZE];
	const char *model;
	int address;
};

/* A unit that already stands for that instrument is not disturbed. */
void unit_set(int number, const struct wanted *wanted);

/* NULL if there is no such unit. *@index is its sample's place in the source, or -1. */
const struct wanted *unit_get(int number, long *index);

size_t units_count(void);

/* The poller's on_sample(). */
void units_take_sample(const struct source *source, const struct sample *sample, int64_t deadline);

#endif
