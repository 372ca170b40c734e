/* SPDX-License-Identifier: BSD-2-Clause */
/* What a procedure may leave on an instrument, and the commands that end it. */
#ifndef GASCTL_UNDO_H
#define GASCTL_UNDO_H

#include "record.h"

/*
 * A list with "name", "text" and "command" for each thing that @job may leave. Unless @names
 * is NULL, only for those. A command lacks the target, which may have another name later.
 */
struct json_object *new_undo(const struct gaslink_job *job, const char *names);

/* Names each command of @record's "undo", with this run's target. */
void undo_tell(struct json_object *record);

#endif
