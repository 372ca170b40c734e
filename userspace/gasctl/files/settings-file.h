/* SPDX-License-Identifier: BSD-2-Clause */
/* The file of gasctl config. */
#ifndef GASCTL_SETTINGS_FILE_H
#define GASCTL_SETTINGS_FILE_H

#include <stdio.h>

#include "change.h"

/* What the settings were made for: gas_name, gas_unit and gas_range. */
#define GAS_FACTS	3

struct settings_file {
	const char *path;
	struct fact {
		struct place place;
		char text[128];
	} gas[GAS_FACTS];
	struct changes changes;
};

/* Checks all that can be checked with no instrument. */
int settings_file_read(const char *path, struct settings_file *file);

/* Refuses an instrument of another model, or for another gas. */
int settings_file_match(const struct settings_file *file, const struct gaslink_record *identity);

void settings_file_write(FILE *out, const struct gaslink_record *identity,
			 const struct gaslink_record *values);

#endif
