/* SPDX-License-Identifier: BSD-2-Clause */
/* Adds records to a file, and keeps every byte of the others. */
#ifndef GASCTL_STORE_H
#define GASCTL_STORE_H

#include "record.h"

/**
 * struct store - where records go
 * @path: the file
 * @stream: a pipe, a terminal or gasctl's own output, which cannot be read back; else -1
 * @all_columns: refuse a CSV file that cannot be given the columns that it lacks
 */
struct store {
	const char *path;
	int stream;
	bool all_columns;
};

/* Creates the file, and checks that records can be added to it. */
int store_open(struct store *store, const char *path);
void store_close(struct store *store);

/* A finished record replaces the begun one with the same "id". A stream gets no begun one. */
int store_put(const struct store *store, struct json_object *record);

#endif
