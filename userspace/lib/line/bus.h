/* SPDX-License-Identifier: BSD-2-Clause */
/* Finding ports and instruments on the driver's bus. */
#ifndef LIBGASLINK_BUS_H
#define LIBGASLINK_BUS_H

#include <stddef.h>

#include "base/record.h"

/* The path of the line that @target names. */
int gl_bus_find_line(const char *target, char *path, size_t size);

/*
 * The one instrument that fits, as a record of gaslink_list() within *chain,
 * which the caller frees. *found is NULL if @target is a path or a port that
 * has no such instrument.
 */
int gl_bus_find(const char *target, const char *model, int address,
		struct gaslink_record **chain, const struct gaslink_record **found);

/* The alarms that the driver has for an instrument of the port at @path, if it polls it. */
unsigned int gl_bus_alarms(const char *path, unsigned int address);

/* Fails with EBUSY, and names the port, if the driver has this tty. */
int gl_bus_check_tty(const char *path);

static inline const char *gl_text_of(const struct gaslink_record *record, const char *name)
{
	return gaslink_field_text(gaslink_record_find(record, name)) ?: "";
}

#endif /* LIBGASLINK_BUS_H */
