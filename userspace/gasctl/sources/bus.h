/* SPDX-License-Identifier: BSD-2-Clause */
/* The driver's ports and instruments, as gaslink_list() gives them. */
#ifndef GASCTL_BUS_H
#define GASCTL_BUS_H

#include <gaslink.h>
#include <stdbool.h>

/* Whether @target is this record's port, instrument, label or tty. */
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
