/* SPDX-License-Identifier: BSD-2-Clause */
/* What a record from a file must be like. */
#ifndef GASCTL_CHECK_H
#define GASCTL_CHECK_H

#include "record.h"

#define MAX_GASES	8
#define WHY_SIZE	256

/* The name that a record has for a procedure that a user typed, or NULL. */
const char *procedure_named(const char *text);

/* Checks a record from a file, and brings its values into the form that gasctl writes. */
bool record_check(struct json_object *record, char why[WHY_SIZE]);

#endif
