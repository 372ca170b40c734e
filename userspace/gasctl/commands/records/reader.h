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
 * struct scanner - reads the bytes of a file, one row at a time
 * @with_readings: set by the caller to parse each record's "readings", which is slow
 * @date_orders: set by the caller for parse_day_in_order()
 * @date_orders_seen: date_order_of() each date so far, ORed
 * @warned_of_order: a date has needed @date_orders, and the user was told
 * @delimiter: between the cells of CSV; 0 for JSON
 * @columns: the names in the last header, or NULL
 * @place: the row's first line
 * @kind: what the row is
 * @start: its first byte
 * @end: its line end
 * @next: the byte after that
 * @limit: the end of the file
 * @cells: its number of cells in CSV, or 0 if cells must not be added to the row
 * @record: of a ROW_RECORD, until the next row
 * @why: what is wrong with a ROW_DAMAGED
 */
struct scanner {
	bool with_readings;
	unsigned int date_orders;
	unsigned int date_orders_seen;
	bool warned_of_order;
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

/* The contents, not the name, tell JSON from CSV. A NUL must follow @bytes. */
void scan_begin(struct scanner *scanner, const char *path, const char *bytes, size_t len);
bool scan_next(struct scanner *scanner);
void scan_end(struct scanner *scanner);

bool is_named_csv(const char *path);

/* To keep @record, take a reference with json_object_get(). */
typedef void (*record_fn)(void *context, struct json_object *record);

/*
 * Calls @visit with each record, in no particular order, with its "line" added. A begun record is
 * skipped if the file has its finished one. Damaged lines are reported. They, and a file with no
 * record, are bad input unless @lenient, which also leaves out the readings.
 */
int records_read(const char *path, bool lenient, record_fn visit, void *context);

#endif
