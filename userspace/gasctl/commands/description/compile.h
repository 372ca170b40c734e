/* SPDX-License-Identifier: BSD-2-Clause */
/* Turns an instrument description into the table that the driver and the library load. */
#ifndef GASCTL_COMPILE_H
#define GASCTL_COMPILE_H

#include <stddef.h>

/**
 * struct compiled - a description's table
 * @bytes: for free()
 * @len: its size
 * @model: its name, under which the library now knows it
 * @warnings: how many were printed
 */
struct compiled {
	char *bytes;
	size_t len;
	const char *model;
	unsigned int warnings;
};

int compile_description(const char *path, struct compiled *result);

/* Replaces the file atomically, so that the driver never loads a partial table. */
int write_table(const struct compiled *table, const char *path);

#endif
