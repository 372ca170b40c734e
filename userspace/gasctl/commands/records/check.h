/* SPDX-License-Identifier: BSD-2-Clause */
/* Validation of the records that are read from a file. */
#ifndef GASCTL_CHECK_H
#define GASCTL_CHECK_H

#include "record.h"

#define MAX_GASES	8
#define WHY_SIZE	256
#define PROCEDURE_NAMES	"zero, calibrate, bump or loop-test"

/* The record's name for the procedure that the user typed, or NULL if there is none. */
const char *procedure_named(const char *text);

/* Checks a record from a file, and brings its values into the form that gasctl writes. */
bool record_check(struct json_object *record, char why[WHY_SIZE]);

#endif
