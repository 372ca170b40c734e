/* SPDX-License-Identifier: BSD-2-Clause */
/* The file of gasctl config. */
#ifndef GASCTL_SETTINGS_FILE_H
#define GASCTL_SETTINGS_FILE_H

#include <stdio.h>

#include "change.h"

/* What the settings were made for, and on which instrument */
enum { GAS_NAME, GAS_UNIT, GAS_RANGE, RANGE_UNIT, SERIAL_NUMBER, FIRMWARE_VERSION, FACTS };

struct settings_file {
	const char *path;
	struct fact {
		struct place place;
		char text[128];
	} facts[FACTS];
	struct fact range_comment;	/* all that an older file has for RANGE_UNIT */
	bool has_range;			/* it has an end of the output's range, with no unit */
	struct changes changes;
};

/* Checks all that can be checked with no instrument. */
int settings_file_read(const char *path, struct settings_file *file);

/* Refuses an instrument of another model, or for another gas, unit or range. */
int settings_file_match(const struct settings_file *file, struct gaslink_dev *dev,
			const struct gaslink_record *identity);

/* Drops the identity settings if @keep; else marks them if the file is another instrument's. */
void settings_file_guard_identity(struct settings_file *file, const struct gaslink_record *identity,
				  bool keep);

void settings_file_write(FILE *out, const struct gaslink_record *identity,
			 const struct gaslink_record *values);

#endif
