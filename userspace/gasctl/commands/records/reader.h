/* SPDX-License-Identifier: BSD-2-Clause */
/* Reads a file of records, in JSON lines or CSV. */
#ifndef GASCTL_READER_H
#define GASCTL_READER_H

#include "base/message.h"
#include "csv.h"

#define RECORD_MAX	(256 << 10)

enum row_kind {
	ROW_OTHER,	/* empty, a comment, or a title above the header */
	ROW_HEADER,
	ROW_RECORD,
	ROW_DAMAGED,
};

/**
 * struct scanner - goes through the bytes of a file, a row at a time
 * @with_readings: else a record has none; they take most of the time that reading takes
 * @delimiter: between the cells of CSV; 0 for JSON
 * @columns: the names in the last header, or NULL
 * @place: the row's first line
 * @kind: what the row is
 * @start: its first byte
 * @end: its line end
 * @next: the byte after that
 * @limit: the end of the file
 * @cells: how many it has in CSV, or 0 if that is not known
 * @record: of a ROW_RECORD, until the next row
 * @why: what is wrong with a ROW_DAMAGED
 */
struct scanner {
	bool with_readings;
	char delimiter;
	struct json_object *columns;
	struct place place;
	enum row_kind kind;
	const char *start;
	const char *end;
	const char *next;
	const char *limit;
	size_t cells;
	struct json_object *record;
	char why[WHY_SIZE];
};

/* The bytes decide between JSON and CSV, and not the name. A NUL must follow them. */
void scan_begin(struct scanner *scanner, const char *path, const char *bytes, size_t len);
bool scan_next(struct scanner *scanner);
void scan_end(struct scanner *scanner);

bool is_named_csv(const char *path);

/* It keeps a record with json_object_get(). */
typedef void (*record_fn)(void *context, struct json_object *record);

/*
 * Shows one record of each procedure to @show, in no order, with its "line" added. Damaged lines
 * are named; they and a file with no record are bad input. If @lenient, they are not, and no
 * record has its readings.
 */
int records_read(const char *path, bool lenient, record_fn show, void *context);

#endif
