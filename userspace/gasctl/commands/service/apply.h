/* SPDX-License-Identifier: BSD-2-Clause */
/* Applying a set of changes to an instrument. */
#ifndef GASCTL_APPLY_H
#define GASCTL_APPLY_H

#include "files/change.h"

/*
 * Report the settings that differ, and unless @dry_run write them. *@differing
 * gets how many there are.
 */
int changes_apply(struct changes *changes, bool dry_run, size_t *differing);

/* After a warning: a user at a terminal is asked whether to go on, and a script goes on. */
int confirm_on_terminal(void);

/* Warns and asks likewise if @ret is the library's -EDOM for alarm levels; else as checked(). */
int confirm_alarm_levels(int ret, bool dry_run);

#endif
