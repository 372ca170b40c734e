/* SPDX-License-Identifier: BSD-2-Clause */
/* The driver's ports and instruments, as gaslink_list() gives them. */
#ifndef GASCTL_BUS_H
#define GASCTL_BUS_H

#include <gaslink.h>
#include <stdbool.h>

#define BUS_DEVICES	"/sys/bus/gaslink/devices"
#define BUS_NAME_SIZE	64
#define BUS_LABEL_SIZE	128

/* Where a port or an instrument is. What it does not have is empty, or GASLINK_ANY_ADDRESS. */
struct location {
	char port[BUS_NAME_SIZE];
	char tty[BUS_NAME_SIZE];
	char instrument[BUS_NAME_SIZE];
	char label[BUS_LABEL_SIZE];
	char model[BUS_NAME_SIZE];
	int address;
};

/* Also takes the details of a reading. */
void bus_locate(const struct gaslink_record *record, struct location *location);

/* Like bus_is_named() and bus_is_chosen(). */
bool location_is_named(const struct location *location, const char *target);
bool location_is_chosen(const struct location *location, const char *target);

/* Whether @target is this record's port, instrument, label, tty or IIO device. */
bool bus_is_named(const struct gaslink_record *record, const char *target);

/* Whether it also fits --model and --address. A NULL @target fits all. */
bool bus_is_chosen(const struct gaslink_record *record, const char *target);

/* Whether the driver has an instrument that is chosen in that way. */
bool bus_has_instrument(const char *target);

/* Whether more than one fits --model and --address on that port, or with NULL on all. */
bool bus_has_several(const char *port);

/* Whether @target is a path, but not that of a port or of its tty. */
bool bus_is_plain_tty(const char *target);

#endif
