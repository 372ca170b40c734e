/* SPDX-License-Identifier: BSD-2-Clause */
/* What a procedure may leave set in an instrument, and the commands that undo it. */
#ifndef GASCTL_UNDO_H
#define GASCTL_UNDO_H

#include "record.h"

/*
 * A list with "name", "text" and "command" for each thing that @job may leave set, or only for
 * @names if that is not NULL. A command omits the target, which may have another name later.
 */
struct json_object *new_undo(const struct gaslink_job *job, const char *names);

/* Prints each command of @record's "undo", with this run's target. */
void undo_print(struct json_object *record);

#endif
