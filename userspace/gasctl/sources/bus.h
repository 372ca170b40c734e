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

#endif
