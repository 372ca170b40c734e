/* SPDX-License-Identifier: BSD-2-Clause */
/* The file of gasctl eeprom save and load. */
#ifndef GASCTL_EEPROM_FILE_H
#define GASCTL_EEPROM_FILE_H

#include <gaslink.h>
#include <stdio.h>

#include "base/message.h"

#define EEPROM_ROW	16

/* The bytes to write. */
struct eeprom_patch {
	uint8_t bytes[GASLINK_EEPROM_USER];
	bool given[GASLINK_EEPROM_USER];
};

/* Refuses a protected address. @place may be NULL. */
int eeprom_patch_add(struct eeprom_patch *patch, const struct place *place, const char *address,
		     const char *hex);

int eeprom_file_read(const char *path, struct eeprom_patch *patch);
void eeprom_file_write(FILE *out, const uint8_t bytes[GASLINK_EEPROM_SIZE]);

/* Rows for the addresses from @start up to @end, each after @prefix. */
void eeprom_dump(FILE *out, const char *prefix, const uint8_t bytes[GASLINK_EEPROM_SIZE],
		 size_t start, size_t end);

int parse_eeprom_address(const struct place *place, const char *text, long *address);

#endif
